sources:
  - name: raw
    tables:
      - name: firms
        description: Firms' yearly accounts.

models:
  - name: stg_firms
    description: Each row of firms' yearly accounts. A firm's year may still be there several times.
    config:
      meta:
        grain: {rows_of: [raw.firms]}
        ledger:
          excludes: [firms]
          rules:
            - rule: no firm or year
              kind: dropped
              description: A key is missing.
            - rule: merged by firm and year
              kind: merged
              description: A later file wins, but a missing value never overwrites.
