models:
  - name: customs_markets
    description: >
      One row for each year, flow and market in customs, and whether world trade has it. Huneeus (2020), appendix F.9.
    columns:
      - name: year
        description: Calendar year.
      - name: flow
        description: "`import` or `export`, as home's firms see it."
      - name: country
        description: ISO3 code.
      - name: product
        description: Six-digit HS code, in the study's revision.
      - name: firms
        description: Firms that trade with the market.
      - name: value
        description: Their trade with it.
      - name: status
        description: "`matched`, or what world trade lacks: the country, the product, or the market in that year."
    data_tests:
      - grain:
          name: customs_markets_grain
          arguments: {keys: [year, flow, country, product]}

unit_tests:
  - name: imports_are_matched_to_the_markets_exports
    model: customs_markets
    description: >
      The USA exports 100001 in 2010 and does not import it.
    given:
      - input: ref('firm_trade')
        format: csv
        rows: |
          year,flow,country,product,value
          2010,import,USA,100001,3
          2010,import,USA,100001,4
          2010,export,USA,100001,1
          2010,import,PER,100001,1
          2010,import,USA,100002,1
      - input: ref('int_market_trade')
        format: csv
        rows: |
          year,flow,country,product
          2010,export,USA,100001
    expect:
      format: csv
      rows: |
        flow,country,product,firms,value,status
        import,USA,100001,2,7,matched
        export,USA,100001,1,1,market not in world trade that year
        import,PER,100001,1,1,country not in world trade
        import,USA,100002,1,1,product not in world trade
