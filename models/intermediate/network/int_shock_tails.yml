models:
  - name: int_shock_tails
    description: The lower and upper `winsorize` percentiles of the markets' changes, at which shocks are clipped.
    config:
      meta:
        grain: [flow, year]

unit_tests:
  - name: tails_are_interpolated
    model: int_shock_tails
    description: >
      Of five values, the 12.5% tails lie halfway between the outer two.
    given:
      - input: ref('int_market_changes')
        format: csv
        rows: |
          flow,year,change
          import,2011,-8
          import,2011,-2
          import,2011,0
          import,2011,1
          import,2011,5
      - input: ref('stg_settings')
        format: csv
        rows: |
          winsorize
          0.125
    expect:
      format: csv
      rows: |
        lowest,highest
        -5,3
