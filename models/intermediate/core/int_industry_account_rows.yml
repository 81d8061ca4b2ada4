models:
  - name: int_industry_account_rows
    description: >-
      Each cell of WIOD's socio-economic accounts with the first rule that it fails. Of two files' cells the later
      stands.
    config:
      meta:
        grain: {rows_of: [stg_wiod_accounts]}
