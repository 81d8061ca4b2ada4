models:
  - name: int_active_years
    description: >-
      The years in which each firm's accounts show activity, with its neighbouring ones and its last known country and
      industry.
    config:
      meta:
        grain: [firm_id, year]
