models:
  - name: source_coverage
    description: >
      One row for each year of `firms` and each other source: how many of the ids with sales are found there. Huneeus
      (2020), table F.11.
    columns:
      - name: year
        description: Calendar year.
      - name: found_in
        description: >
          `materials`, `employment`, `industry` or `region` in the accounts; `filers` or `links` in `firm_to_firm`;
          `imports` or `exports` in customs; or `firms`, for the ids that meet the definition of a firm.
      - name: ids
        description: Ids with positive sales in `firms`.
      - name: found
        description: Those that are found.
      - name: share
        description: Their share of the ids.
    data_tests:
      - grain:
          name: source_coverage_grain
          arguments: {keys: [year, found_in]}
      - expression_is_true:
          name: source_coverage_is_a_share
          arguments: {expression: "share between 0 and 1"}
