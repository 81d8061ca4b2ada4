models:
  - name: int_id_checks
    description: >-
      The checks of `file_checks` that compare ids between sources and years.
    config:
      meta:
        grain: [source, file_id, year, side, field, check_name, other]
