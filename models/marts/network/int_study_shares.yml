models:
  - name: int_study_shares
    description: >-
      Each firm's shares in the units of each [[shock]], with those in unknown units. It stores `study_unit_shares`.
    config:
      meta:
        grain: [shock, weight_year, firm_id, code, place]
