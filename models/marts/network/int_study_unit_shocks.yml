models:
  - name: int_study_unit_shocks
    description: Each unit's shock in each period in which it has one. It stores `study_unit_shocks`.
    config:
      meta:
        grain: [period, code, place]
