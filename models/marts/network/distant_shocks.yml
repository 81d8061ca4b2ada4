models:
  - name: distant_shocks
    description: >
      One row for each of `firm_shocks` and each distance up to `max_distance`: the direct shocks of the firms that many
      links away, weighted along every path. Paths may return to the firm itself.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: distance
        description: 1 for partners, as in `firm_shocks`; 2 for suppliers' suppliers and buyers' buyers; and so on.
      - name: import_upstream
        description: The import shocks of suppliers at that distance.
      - name: import_downstream
        description: The import shocks of buyers at that distance.
      - name: export_upstream
        description: The export shocks of suppliers at that distance.
      - name: export_downstream
        description: The export shocks of buyers at that distance.
    data_tests:
      - grain:
          name: distant_shocks_grain
          arguments: {keys: [firm_id, year, distance]}
