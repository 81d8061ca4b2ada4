models:
  - name: int_file_ids
    description: >-
      The drawn ids that stand in each file, year, side and column.
    config:
      meta:
        grain: [source, file_id, year, side, field, firm_id]
