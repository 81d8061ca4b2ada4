models:
  - name: proxy_variants
    description: >
      `supply_chain_proxies` built in other ways: one row for each variant, country, industry and year. Merlevede and
      Theodorakopoulos (2021), tables 2, 6 and D.4.
    columns:
      - name: variant
        description: "`fixed_weights`, `fixed_direct_weights`, `diagonal`, `broad`, `developed` or `developing`."
      - name: country
        description: ISO3, or ROW.
      - name: industry
        description: The input-output table's own code.
      - name: year
        description: Calendar year.
      - name: down_im
        description: Its customers' imports of its product.
      - name: up_im
        description: Its suppliers' imports.
      - name: down_ex
        description: Its customers' exports.
      - name: up_ex
        description: Its suppliers' exports to its own industry abroad.
      - name: im
        description: Its own imports of inputs.
      - name: ex
        description: Its own exports of inputs.
    data_tests:
      - grain:
          name: proxy_variants_grain
          arguments: {keys: [variant, country, industry, year]}
