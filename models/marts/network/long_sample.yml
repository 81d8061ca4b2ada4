models:
  - name: long_sample
    description: >-
      One row for each firm with weights for `long_differences`: how much of each long shock is unknown, and whether
      regressions use it.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: weight_year
        description: The year of its weights.
      - name: import_direct_missing
        description: The share of the weights behind `import_direct` whose market has no shock.
      - name: import_upstream_missing
        description: The share of the weights behind `import_upstream` whose market has no shock.
      - name: import_downstream_missing
        description: The share of the weights behind `import_downstream` whose market has no shock.
      - name: export_direct_missing
        description: The share of the weights behind `export_direct` whose market has no shock.
      - name: export_upstream_missing
        description: The share of the weights behind `export_upstream` whose market has no shock.
      - name: export_downstream_missing
        description: The share of the weights behind `export_downstream` whose market has no shock.
      - name: coverage
        description: One less the largest of those shares. A flow in which no market ever has a shock is not counted.
      - name: left_out_by
        description: >-
          Why regressions on the six shocks leave the row out, or null: `not after its weights`, `not a firm`, `not
          known to be a firm`, `does not file its links`, or `too little is known` if it is below `min_coverage`.
      - name: direct_left_out_by
        description: The same for regressions on the two direct shocks alone.
      - name: is_usable
        description: Whether `left_out_by` is null.
    data_tests:
      - grain:
          name: long_sample_grain
          arguments: {keys: [firm_id]}
