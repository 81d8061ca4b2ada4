models:
  - name: int_ledger_firms
    description: >-
      The value that each rule of the ledger took from each firm, and what was kept. It stores `ledger_firms`.
    config:
      meta:
        grain: [source, rule, side, firm_id]
