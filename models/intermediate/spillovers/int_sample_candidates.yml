models:
  - name: int_sample_candidates
    description: >-
      Each firm-year that could be in the spillover sample, in real amounts, with the first rule before outliers that it
      fails.
    config:
      meta:
        grain: [firm_id, year]
