models:
  - name: int_account_rows
    description: >-
      The rows of `firms` and `amadeus` together, each with the first rule that it fails and its precedence among the
      rows of its firm and year.
    config:
      meta:
        grain: {rows_of: [stg_firms, int_amadeus_filings]}
