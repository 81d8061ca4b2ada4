models:
  - name: spillover_coverage
    description: >
      What is left of the accounts after each rule of `spillover_sample`. Merlevede and Theodorakopoulos (2021), table
      D.1.
    columns:
      - name: step
        description: As in `sample_ledger`.
      - name: rule
        description: As in `sample_ledger`.
      - name: firm_years
        description: Rows left.
      - name: firms
        description: Firms with a row left.
      - name: sales
        description: Their sales, at current prices and, where they have a rate, in the common currency.
      - name: employment
        description: Their employment, summed over years.
    data_tests:
      - grain:
          name: spillover_coverage_grain
          arguments: {keys: [step]}
