sources:
  - name: raw
    tables:
      - name: ownership
        description: Stakes in firms, or dummies for having subsidiaries and shareholders.

models:
  - name: stg_ownership
    description: Each stake in a firm, or set of ownership dummies. An unknown country is null.
    config:
      meta:
        grain: {rows_of: [raw.ownership]}
        ledger:
          excludes: [firms]
          rules:
            - rule: no firm
              kind: dropped
              description: The firm is missing.
            - rule: no stake or dummy
              kind: dropped
              description: The row has no owner with a stake, and no dummy.
            - rule: own shares
              kind: dropped
              description: The firm is its own owner.
            - rule: row is in a later file
              kind: dropped
              description: The later file stands.
            - rule: stake is small
              kind: dropped
              description: The stake is no more than `stake_above` per cent.
            - rule: country is unknown
              kind: dropped
              description: Nothing tells the country of the firm or of its owner.
