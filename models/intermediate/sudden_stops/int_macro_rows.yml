models:
  - name: int_macro_rows
    description: >-
      Each cell of the macro files with the rule that drops it. What passes is one edition of each series, with one
      value for each year.
    config:
      meta:
        grain: {rows_of: [int_macro_cells]}
    data_tests:
      - closes_the_ledger:
          name: int_macro_rows_closes_the_macro_ledger
          arguments: {source_name: macro, value: '0', condition: dropped_by is null}
