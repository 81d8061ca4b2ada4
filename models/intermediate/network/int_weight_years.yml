models:
  - name: int_weight_years
    description: >-
      Each year of shocks, with the year whose shares weigh them: the base year, or `weight_lag` years before.
    config:
      meta:
        grain: [year]

unit_tests:
  - name: rolling_weights_need_their_year
    model: int_weight_years
    description: >
      With a lag of one, 2002 takes 2001's shares. 2003 has no weights, since 2002 is not complete.
    given:
      - input: ref('study_settings')
        format: csv
        rows: |
          base_year
          2001
      - input: ref('stg_settings')
        format: csv
        rows: |
          weight_lag
          1
      - input: ref('int_market_changes')
        format: csv
        rows: |
          year
          2002
          2003
      - input: ref('int_complete_years')
        rows: [{year: 2001}]
    expect:
      format: csv
      rows: |
        year,weight_year
        2002,2001
