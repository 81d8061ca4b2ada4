models:
  - name: int_io_checked
    description: >-
      Each cell of the input-output tables with the first rule that it fails, before a table is chosen for each country.
    config:
      meta:
        grain: {rows_of: [stg_wiod]}
