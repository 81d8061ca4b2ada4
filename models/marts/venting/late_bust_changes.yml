models:
  - name: late_bust_changes
    description: >
      One row for each continuing exporter and each of two later starts of the bust. Table G.5.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: delay
        description: The bust's first years that are left out, 1 or 2.
      - name: sector
        description: The first `sector_digits` characters of the firm's industry in its last year of the boom.
      - name: region
        description: The firm's region, from `firm_variables` or else from its accounts.
      - name: province
        description: >
          The region's province, or the region itself where none is given. Null if the region is not in `regions`.
      - name: exports_growth
        description: Log of the bust's mean over the boom's, of exports.
      - name: domestic_growth
        description: Log of the bust's mean over the boom's, of sales less exports.
      - name: sales_growth
        description: Log of the bust's mean over the boom's, of total sales.
      - name: wage_growth
        description: Log of the bust's mean over the boom's, of the wage bill per worker.
      - name: gravity_iv
        description: >
          Log of the bust's mean over the boom's, of other regions' vehicles per head, weighted by `gravity_weights`.
    data_tests:
      - grain:
          name: late_bust_changes_grain
          arguments: {keys: [firm_id, delay]}
