models:
  - name: flow_reversals
    description: >
      One row for each unbroken run of years in which net inflows fell by unusually much, and why it is no sudden stop.
    columns:
      - name: country
        description: ISO3 code.
      - name: start_year
        description: The first year of the run.
      - name: end_year
        description: The last.
      - name: flow_measure
        description: "`financial_account` or `current_account`."
      - name: lowest_z
        description: The run's lowest `inflow_z`.
      - name: lowest_growth
        description: The lowest growth of real GDP per head, in per cent, from the start to `stop_growth_years` after the end.
      - name: dropped_by
        description: The first rule that the run fails. Null for a sudden stop.
    data_tests:
      - grain:
          name: flow_reversals_grain
          arguments: {keys: [country, start_year]}
