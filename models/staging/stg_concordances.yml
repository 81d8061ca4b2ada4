sources:
  - name: raw
    tables:
      - name: concordances
        description: Conversions between HS revisions.

models:
  - name: stg_concordances
    description: Each row of the tables that convert HS codes. A row without a weight has the weight 1.
    config:
      meta:
        grain: {rows_of: [raw.concordances]}
        ledger:
          rules:
            - rule: not a six-digit code
              kind: dropped
              description: A code is missing or has another length.
            - rule: zero weight, or no revision
              kind: dropped
              description: The weight is zero or less, or a revision is missing.
            - rule: another table converts these revisions
              kind: dropped
              description: Weights come before a UN table, and a later file before an earlier one.
