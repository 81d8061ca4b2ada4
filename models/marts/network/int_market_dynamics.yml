models:
  - name: int_market_dynamics
    description: >-
      The survival and creation of each firm's foreign markets, by number and by value. It stores `market_dynamics`.
    config:
      meta:
        grain: [firm_id, year, flow]

unit_tests:
  - name: markets_survive_and_are_created
    model: int_market_dynamics
    description: >
      Of A's markets in 2001, product 1 stays and product 2 leaves, to come back in 2003 as new. The study lacks 2004.
    given:
      - input: ref('source_years')
        format: csv
        rows: |
          source,flow,year,is_partial
          customs,import,2001,false
          customs,import,2002,false
          customs,import,2003,false
          customs,import,2005,false
      - input: ref('firm_trade')
        format: csv
        rows: |
          firm_id,flow,country,year,product,value
          A,import,USA,2001,1,3
          A,import,USA,2001,2,1
          A,import,USA,2002,1,5
          A,import,USA,2003,1,2
          A,import,USA,2003,2,6
          A,import,USA,2005,1,1
    expect:
      format: csv
      rows: |
        firm_id,flow,year,markets,survival,creation,value_survival,value_creation
        A,import,2001,2,0.5,,0.75,
        A,import,2002,1,1,0,1,0
        A,import,2003,2,,0.5,,0.75
        A,import,2005,1,,,,
