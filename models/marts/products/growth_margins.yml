models:
  - name: growth_margins
    description: >
      One row for each source, flow, sector and year that has the year before: growth, split by what became of each
      pair of a firm and a product. Growth and its terms are null where nothing was sold the year before, or where
      customs cover other months in the two years.
    columns:
      - name: source
        description: "`products` or `customs`."
      - name: flow
        description: "`export`; `home` for products; `import` for customs."
      - name: sector
        description: The firm's industry group for products, the HS chapter for customs, or `total`.
      - name: year
        description: Calendar year.
      - name: firms
        description: Firms with a value in either year.
      - name: value_before
        description: The year before's value, at current prices.
      - name: value
        description: This year's.
      - name: growth
        description: The change over `value_before`, and the sum of the next four.
      - name: continuing
        description: From pairs in both years.
      - name: entry
        description: From new pairs.
      - name: exit
        description: "From pairs that ended: zero or negative."
      - name: gaps
        description: From firms that are alive but report no products in one of the years. Zero for customs.
      - name: months_before
        description: Months with declarations in the year before; 12 without dates.
      - name: months
        description: The same in this year.
      - name: has_same_months
        description: Whether they are the same months.
      - name: has_same_codes
        description: False if the two years' HS revisions differ, and no concordance joins them.
    data_tests:
      - grain:
          name: growth_margins_grain
          arguments: {keys: [source, flow, sector, year]}
      - expression_is_true:
          name: growth_margins_add_up
          arguments:
            expression: >
              growth is null or abs(continuing + entry + exit + gaps - growth) <= 1e-9 * (1 + value / value_before)
