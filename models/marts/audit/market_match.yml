models:
  - name: market_match
    description: >
      One row for each year and flow: how much of customs finds its market in world trade.
    columns:
      - name: year
        description: Calendar year.
      - name: flow
        description: "`import` or `export`, as home's firms see it."
      - name: markets
        description: Markets in customs.
      - name: matched_markets
        description: Those that world trade has in the same year.
      - name: value
        description: Trade in customs.
      - name: matched_share
        description: Its share in matched markets.
      - name: unknown_country_share
        description: Its share with countries that world trade never has.
      - name: unknown_product_share
        description: Of the rest, its share in products that world trade never has.
      - name: products
        description: Products in customs.
      - name: matched_products
        description: Those with at least one matched market.
    data_tests:
      - grain:
          name: market_match_grain
          arguments: {keys: [year, flow]}
      - expression_is_true:
          name: market_match_is_a_share
          arguments: {expression: "matched_share >= 0 and matched_share + unknown_country_share + unknown_product_share <= 1 + 1e-9"}
