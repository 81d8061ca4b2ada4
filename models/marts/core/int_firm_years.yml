models:
  - name: int_firm_years
    description: >-
      The years in which each firm is active, how it arrives and departs, and its last known country and industry. It
      stores `firm_turnover`.
    config:
      meta:
        grain: [firm_id, year]
