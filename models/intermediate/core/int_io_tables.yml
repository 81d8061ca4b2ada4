models:
  - name: int_io_tables
    description: >-
      Each input-output table that describes a country in a year, what it can tell, and whether it is the one chosen.
    config:
      meta:
        grain: [table_id, year, country]
