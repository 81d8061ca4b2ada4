models:
  - name: int_tariff_rows
    description: Each tariff rate with the flow and the market that it falls on, and the first rule that it fails.
    config:
      meta:
        grain: {rows_of: [stg_tariffs]}
