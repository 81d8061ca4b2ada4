models:
  - name: int_losses_accounts
    description: >-
      The rows and sales that each rule takes from `firms` and `amadeus`, and the rows that each takes from `deflators`.
    config:
      meta:
        grain: [source, rule]
