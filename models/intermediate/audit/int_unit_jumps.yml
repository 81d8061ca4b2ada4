models:
  - name: int_unit_jumps
    description: >-
      The power of ten by which each file and year stands apart from the same items' other files and years.
    config:
      meta:
        grain: [source, file_id, year, side, field]
