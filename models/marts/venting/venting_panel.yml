models:
  - name: venting_panel
    description: >
      One row for each firm that ever exports, and each window of one, two or three years. Filter on `span`.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: span
        description: The years in the window.
      - name: year
        description: Its last year.
      - name: sector
        description: The first `sector_digits` characters of the firm's industry in its last year of the boom.
      - name: region
        description: The firm's region, from `firm_variables` or else from its accounts.
      - name: periods_in_both_markets
        description: In how many periods it sold both at home and abroad; 2 for a continuing exporter.
      - name: log_exports
        description: Log of mean exports, over the window's years in which the firm is seen.
      - name: log_domestic
        description: The same for sales less exports.
      - name: log_sales
        description: The same for total sales.
      - name: log_wage
        description: The same for the wage bill per worker.
      - name: log_local
        description: The same for the region's vehicles per head.
      - name: log_gravity
        description: The same for the gravity-weighted vehicles per head.
      - name: log_foreign_demand
        description: Log of `foreign_demand`, where the span is 1.
      - name: province
        description: >
          The region's province, or the region itself where none is given. Null if the region is not in `regions`.
      - name: log_local_lag1
        description: A calendar year before, where the span is 1.
      - name: log_gravity_lag1
        description: A calendar year before, where the span is 1.
      - name: log_local_lag2
        description: Two years before.
      - name: log_gravity_lag2
        description: Two years before.
      - name: log_local_recent
        description: The mean of `log_local` and its first lag.
      - name: log_local_earlier
        description: The mean of its two lags.
      - name: log_gravity_recent
        description: The mean of `log_gravity` and its first lag.
      - name: log_gravity_earlier
        description: The mean of its two lags.
      - name: exports_growth
        description: The change in `log_exports` from the window a year before.
      - name: domestic_growth
        description: The same for `log_domestic`.
      - name: sales_growth
        description: The same for `log_sales`.
      - name: foreign_demand_growth
        description: The same for `log_foreign_demand`.
    data_tests:
      - grain:
          name: venting_panel_grain
          arguments: {keys: [firm_id, span, year]}
