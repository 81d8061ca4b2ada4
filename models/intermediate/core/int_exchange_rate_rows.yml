models:
  - name: int_exchange_rate_rows
    description: >-
      Each rate with the currency that it is of, and the first rule that it fails.
    config:
      meta:
        grain: {rows_of: [stg_exchange_rates]}
