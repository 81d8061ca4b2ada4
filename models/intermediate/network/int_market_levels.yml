models:
  - name: int_market_levels
    description: The price or the demand that home's traders face in each market and year, by home's flow.
    config:
      meta:
        grain: [is_baci, flow, country, product, year]

unit_tests:
  - name: importers_face_prices_and_exporters_demand
    model: int_market_levels
    description: The unit value of US exports is home's import price, and the value of US imports its export demand.
    given:
      - input: ref('int_market_trade')
        format: csv
        rows: |
          flow,value,unit_value
          export,9,2
          import,8,1
    expect:
      format: csv
      rows: |
        flow,level
        import,2
        export,8
