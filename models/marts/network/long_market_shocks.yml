models:
  - name: long_market_shocks
    description: >-
      One row for each flow and market with a level in both `long_start` and `long_end`: as `market_shocks`, between
      those years.
    columns:
      - name: flow
        description: >-
          `import` or `export`, as in `market_shocks`.
      - name: country
        description: ISO3 code.
      - name: product
        description: Six-digit HS code, in the study's revision.
      - name: shock
        description: Log change, clipped at the `winsorize` tails of its flow.
    data_tests:
      - grain:
          name: long_market_shocks_grain
          arguments: {keys: [flow, country, product]}
