models:
  - name: int_sample_rows
    description: Each firm-year that could be in the spillover sample, with the first rule that it fails.
    data_tests:
      - closes_the_ledger:
          name: int_sample_rows_closes_its_ledger
          arguments: {source_name: spillover_sample, value: nominal_sales, condition: dropped_by is null}
