models:
  - name: int_price_rows
    description: >-
      Each cell of a price index, from `deflators` or WIOD's accounts, with the kind of price that it is and the first
      rule that it fails.
    config:
      meta:
        grain:
          rows_of:
            - stg_deflators
            - int_industry_account_rows where (right(variable, 2) in ('_P', 'PI') or variable = 'IP_GFCF')
