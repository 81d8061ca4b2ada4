models:
  - name: boom_bust_changes
    description: >
      One row for each firm in `boom_bust_means`, with its changes from the boom to the bust.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: sector
        description: The first `sector_digits` characters of the firm's industry in its last year of the boom.
      - name: region
        description: The firm's region, from `firm_variables` or else from its accounts.
      - name: province
        description: >
          The region's province, or the region itself where none is given. Null if the region is not in `regions`.
      - name: status
        description: Either `continuing exporter`, which is the paper's sample, or why it is none.
      - name: exports_growth
        description: Log of the bust's mean over the boom's, of exports.
      - name: domestic_growth
        description: Log of the bust's mean over the boom's, of sales less exports.
      - name: sales_growth
        description: Log of the bust's mean over the boom's, of total sales.
      - name: wage_growth
        description: Log of the bust's mean over the boom's, of the wage bill per worker.
      - name: capital_growth
        description: Log of the bust's mean over the boom's, of capital.
      - name: boom_sales
        description: Mean sales in the boom.
      - name: boom_employment
        description: Mean employment in the boom.
      - name: boom_export_share
        description: The boom's exports over its sales.
      - name: boom_export_years
        description: Years of the boom with exports.
      - name: boom_destinations
        description: Countries that it exported to in the boom, by customs.
      - name: auto_linked
        description: 1 if its sector is in `auto_linked_sectors`, else 0. Null if none is.
      - name: local_iv
        description: Log of the bust's mean over the boom's, of the region's own vehicles per head.
      - name: gravity_iv
        description: >
          Log of the bust's mean over the boom's, of other regions' vehicles per head, weighted by `gravity_weights`.
      - name: sales_shares_iv
        description: >
          Log of the bust's mean over the boom's, of vehicles per head, weighted by the firm's own shipments.
    data_tests:
      - grain:
          name: boom_bust_changes_grain
          arguments: {keys: [firm_id]}
