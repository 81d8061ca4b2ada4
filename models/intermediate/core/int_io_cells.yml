models:
  - name: int_io_cells
    description: Each cell of the input-output tables, and whom it serves.
    data_tests:
      - closes_the_ledger:
          name: int_io_cells_closes_the_wiod_ledger
          arguments: {source_name: wiod, condition: dropped_by is null}
