sources:
  - name: raw
    tables:
      - name: financial_dependence
        description: Dependence on external finance, by product or industry.

models:
  - name: stg_financial_dependence
    description: >-
      Each figure for the dependence of a product or an industry on external finance. Of several for one code, all but
      one are marked as dropped.
    config:
      meta:
        grain: {rows_of: [raw.financial_dependence]}
        ledger:
          rules:
            - rule: no code or value
              kind: dropped
              description: The code or the dependence is missing.
            - rule: code is in another row
              kind: dropped
              description: The later file stands, and within one the larger value.
