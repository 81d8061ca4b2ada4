models:
  - name: firm_product_pairs
    description: >
      One row for each source, flow, firm, product and year with positive sales or trade, with the margins of
      `growth_margins` that it counts for. In a source's first year every pair is an entry, and in its last an exit.
    columns:
      - name: source
        description: >
          `customs` or `products`.
      - name: flow
        description: >
          `import` or `export` in customs, and `home` or `export` in products.
      - name: firm_id
        description: The firm, as text.
      - name: product
        description: Its six-digit HS code in customs, or its code in `products`.
      - name: year
        description: Calendar year.
      - name: sector
        description: The product's HS chapter in customs, or the firm's industry group in products.
      - name: value
        description: The pair's trade or sales, over all countries.
      - name: arrival
        description: >
          The margin of this year that its value adds to: `continuing`, `entry`, or `gaps` if the firm was alive and
          reported no products the year before.
      - name: departure
        description: >
          The margin of the next year that its value is taken from: `continuing`, `exit`, or `gaps` if the firm lives
          on and reports no products then.
    data_tests:
      - grain:
          name: firm_product_pairs_grain
          arguments: {keys: [source, flow, firm_id, product, year]}
