models:
  - name: int_firm_accounts
    description: "Each firm's accounts in a year, merged from its kept rows: every variable has its latest known value."
    config:
      meta:
        grain: [firm_id, year]
