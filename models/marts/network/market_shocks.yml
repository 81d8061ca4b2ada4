models:
  - name: market_shocks
    description: >
      One row for each flow, market and year: the log change from the calendar year before, leaving out trade with
      home. Huneeus (2020), eq. 2 and 3.
    columns:
      - name: flow
        description: "`import`: the unit value of the country's exports. `export`: the value of its imports."
      - name: country
        description: ISO3 code.
      - name: product
        description: Six-digit HS code, in the study's revision.
      - name: year
        description: Calendar year.
      - name: shock
        description: Log change, clipped at the `winsorize` tails of its flow and year.
    data_tests:
      - grain:
          name: market_shocks_grain
          arguments: {keys: [flow, country, product, year]}
      - expression_is_true:
          name: market_shocks_are_finite_and_coded
          arguments: {expression: "abs(shock) < 1000 and flow in ('import', 'export') and length(country) = 3 and length(product) = 6"}

unit_tests:
  - name: market_shocks_are_clipped_by_flow_and_year
    model: market_shocks
    description: >
      Imports are clipped to -1 and 2. Exports have their own tails.
    given:
      - input: ref('int_market_changes')
        format: csv
        rows: |
          flow,country,year,change
          import,USA,2011,-3
          import,DEU,2011,0.5
          import,CHN,2011,4
          export,USA,2011,4
      - input: ref('int_shock_tails')
        format: csv
        rows: |
          flow,year,lowest,highest
          import,2011,-1,2
          export,2011,4,4
    expect:
      format: csv
      rows: |
        flow,country,shock
        import,USA,-1
        import,DEU,0.5
        import,CHN,2
        export,USA,4
