models:
  - name: boom_bust_means
    description: >
      One row for each firm and period, with means over the years in which it is seen.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: period
        description: Either `boom` or `bust`.
      - name: sector
        description: The first `sector_digits` characters of the firm's industry in its last year of the boom.
      - name: region
        description: The firm's region, from `firm_variables` or else from its accounts.
      - name: province
        description: >
          The region's province, or the region itself where none is given. Null if the region is not in `regions`.
      - name: years
        description: The years behind the means.
      - name: sales
        description: Mean total sales.
      - name: domestic_sales
        description: Mean sales less exports.
      - name: exports
        description: Mean exports. A year without any counts, as 0.
      - name: is_exporter
        description: 1 if it exported in any of those years, else 0.
      - name: export_years_share
        description: The share of them in which it did.
      - name: periods_at_home
        description: In how many of the two periods it sold at home.
      - name: log_sales
        description: Log of mean sales.
      - name: log_domestic
        description: Log of mean domestic sales.
      - name: log_wage
        description: Log of the mean wage bill per worker.
      - name: log_local
        description: Log of the region's mean vehicles per head.
      - name: log_gravity
        description: Log of the gravity-weighted mean of other regions' vehicles per head.
    data_tests:
      - grain:
          name: boom_bust_means_grain
          arguments: {keys: [firm_id, period]}
      - expression_is_true:
          name: boom_bust_means_add_up
          arguments: {expression: abs(sales - domestic_sales - exports) <= 1e-9 * sales and exports >= 0}
