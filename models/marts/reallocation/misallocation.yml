models:
  - name: misallocation
    description: >
      One row for each country, industry group, year and weighting: the dispersion of marginal revenue products among
      the kept firms of `reallocation_panel`.
    columns:
      - name: country
        description: As in `firm_turnover`.
      - name: industry_group
        description: As in `reallocation_panel`.
      - name: year
        description: Calendar year.
      - name: is_weighted
        description: Whether firms count by their sampling weights. Such rows need the source `sampling_weights`.
      - name: firms
        description: Firms with value added, capital and labour.
      - name: sd_mrpk
        description: Standard deviation of the log marginal revenue product of capital. Null for a lone firm.
      - name: sd_mrpl
        description: The same for labour.
      - name: sd_tfpr
        description: The same for revenue productivity.
      - name: sd_tfpq
        description: The same for physical productivity, as CES demand implies it.
      - name: efficiency
        description: The industry's TFP over what it would be with equal marginal revenue products.
      - name: industry_weight
        description: The industry's share of employment, averaged over all years.
    data_tests:
      - grain:
          name: misallocation_grain
          arguments: {keys: [country, industry_group, year, is_weighted]}
      - expression_is_true:
          name: misallocation_never_beats_the_optimum
          arguments:
            expression: >
              efficiency between 0 and 1 + 1e-9
