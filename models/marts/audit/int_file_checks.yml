models:
  - name: int_file_checks
    description: >-
      The checks of files against each other, by the number of the file. It stores `file_checks`.
    config:
      meta:
        grain: [source, file_id, year, side, field, check_name, other]
