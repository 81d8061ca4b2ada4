models:
  - name: int_file_fields
    description: >-
      How many rows of each file, year and side fill a field, and how many of its amounts are positive or negative.
    config:
      meta:
        grain: [source, file_id, year, side, field]
