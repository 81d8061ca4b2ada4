models:
  - name: int_study_shocks
    description: >-
      Each firm's exposure to each [[shock]], by period and distance, and the weight behind it that has a shock or
      none.
    config:
      meta:
        grain: [period, firm_id, distance]
