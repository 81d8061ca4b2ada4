models:
  - name: shock_coverage
    description: >-
      One row for each flow and each year of shocks after its weights: the share of trade that has a shock.
    columns:
      - name: year
        description: Calendar year.
      - name: flow
        description: >-
          `import` or `export`.
      - name: weight_year
        description: The year of the weights.
      - name: share
        description: Of the value in customs in `weight_year`, that of the markets with a shock in `year`.
      - name: mean_shock
        description: The mean of those shocks, weighted by the sum of firms' weights.
    data_tests:
      - grain:
          name: shock_coverage_grain
          arguments: {keys: [year, flow]}
