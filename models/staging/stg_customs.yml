sources:
  - name: raw
    tables:
      - name: customs
        description: Items of customs declarations.

models:
  - name: stg_customs
    description: >-
      Each customs item, with its six-digit product and its HS revision. An unknown country is ZZZ, and an unknown
      product 000000.
    config:
      meta:
        grain: {rows_of: [raw.customs]}
        ledger:
          excludes: [firms]
          rules:
            - rule: no year, firm or flow
              kind: dropped
              description: A key is missing.
            - rule: no value
              kind: dropped
              description: The value is missing.
            - rule: sum is not positive
              kind: dropped
              description: The firm's sum for the market and year is zero or less.
            - rule: summed by firm, market and year
              kind: merged
              description: Items are added up by six-digit code, in the study's HS revision.
