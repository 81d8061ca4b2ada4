sources:
  - name: raw
    tables:
      - name: sampling_weights
        description: How many firms each firm of a survey stands for.

models:
  - name: stg_sampling_weights
    description: >-
      Each sampling weight of a firm in a year. Of several for one firm and year, all but one are marked as dropped.
    config:
      meta:
        grain: {rows_of: [raw.sampling_weights]}
        ledger:
          excludes: [firms]
          rules:
            - rule: no firm or year
              kind: dropped
              description: A key is missing.
            - rule: no positive weight
              kind: dropped
              description: The weight is missing, zero or negative.
            - rule: firm and year are in another row
              kind: dropped
              description: The later file stands, and within one the larger weight.
