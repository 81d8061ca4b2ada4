models:
  - name: int_macro_rows
    description: Each cell of the macro files, and the rule that drops it.
    data_tests:
      - closes_the_ledger:
          name: int_macro_rows_closes_the_macro_ledger
          arguments: {source_name: macro, value: '0', condition: dropped_by is null}
