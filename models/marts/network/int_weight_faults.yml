models:
  - name: int_weight_faults
    description: >-
      Each firm and year in links or customs, with the reason, if any, why its weights do not serve a regression.
    config:
      meta:
        grain: [firm_id, weight_year]
