models:
  - name: int_field_checks
    description: >-
      The checks of `file_checks` on missing fields and negative amounts.
    config:
      meta:
        grain: [source, file_id, year, side, field, check_name]
