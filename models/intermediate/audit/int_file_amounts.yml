models:
  - name: int_file_amounts
    description: >-
      Each followed item's amount in a file and year, and its log change from the item's last file or year.
    config:
      meta:
        grain: [source, file_id, year, side, field, role, item]
