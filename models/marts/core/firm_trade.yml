models:
  - name: firm_trade
    description: >
      One row for each firm, year, flow and market with positive trade in customs. Trade with no single country has
      the country ZZZ, and trade under no six-digit code the product 000000.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: flow
        description: "`import` or `export`, as home's firms see it."
      - name: country
        description: ISO3 code.
      - name: product
        description: Six-digit HS code, in the study's revision.
      - name: value
        description: The sum of the items, in the currency of the files.
    data_tests:
      - grain:
          name: firm_trade_grain
          arguments: {keys: [firm_id, year, flow, country, product]}
      - expression_is_true:
          name: firm_trade_is_positive_and_coded
          arguments: {expression: "value > 0 and flow in ('import', 'export') and length(country) = 3 and length(product) = 6"}
      - closes_the_ledger:
          name: firm_trade_closes_the_customs_ledger
          arguments: {source_name: customs}
