sources:
  - name: raw
    tables:
      - name: wiod_accounts
        description: WIOD's socio-economic accounts.

models:
  - name: stg_wiod_accounts
    description: Each cell of WIOD's socio-economic accounts.
    config:
      meta:
        grain: {rows_of: [raw.wiod_accounts]}
        ledger:
          rules:
            - rule: no key or value
              kind: dropped
              description: The cell is empty, or a key is missing.
            - rule: cell is in a later file
              kind: dropped
              description: The later file stands.
