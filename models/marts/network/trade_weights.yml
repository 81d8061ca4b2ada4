models:
  - name: trade_weights
    description: >
      One row for each firm, flow and market that it traded with in the base year.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: flow
        description: "`import` or `export`, as home's firms see it."
      - name: country
        description: ISO3 code; ZZZ where customs name no single country.
      - name: product
        description: Six-digit HS code, in the study's revision.
      - name: weight
        description: The market's share of the firm's base-year imports, or exports.
    data_tests:
      - grain:
          name: trade_weights_grain
          arguments: {keys: [firm_id, flow, country, product]}
      - expression_is_true:
          name: trade_weights_are_shares
          arguments: {expression: "weight > 0 and weight <= 1"}
      - sums_to_one:
          name: trade_weights_sum_to_one
          arguments: {within: [firm_id, flow]}

unit_tests:
  - name: trade_weights_are_base_year_shares
    model: trade_weights
    description: >
      A imports 30 and 10 in the base year. Its exports and its later imports do not enter that total.
    given:
      - input: ref('firm_trade')
        format: csv
        rows: |
          firm_id,year,flow,country,value
          A,2010,import,USA,30
          A,2010,import,CHN,10
          A,2010,export,USA,5
          A,2011,import,DEU,60
          B,2011,import,USA,1
      - input: ref('study_settings')
        format: csv
        rows: |
          base_year
          2010
    expect:
      format: csv
      rows: |
        firm_id,flow,country,weight
        A,import,USA,0.75
        A,import,CHN,0.25
        A,export,USA,1
