models:
  - name: int_io_cells
    description: >-
      Each cell of the input-output tables, with whether its table is the one chosen for its seller's or its buyer's
      country, and the first rule that it fails.
    config:
      meta:
        grain: {rows_of: [int_io_checked]}
    data_tests:
      - closes_the_ledger:
          name: int_io_cells_closes_the_wiod_ledger
          arguments: {source_name: wiod, condition: dropped_by is null}
