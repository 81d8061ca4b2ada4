models:
  - name: link_response_panel
    description: >
      One row for each firm in `firm_shocks` and each year in which it has shocks, links or trade: the panel of the
      analysis `link_response`. Shocks and dummies are null in a year without shocks. Huneeus (2020), eq. 5 and 6.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: import_direct
        description: The direct import shock, as in `firm_shocks`.
      - name: export_direct
        description: The direct export shock, as in `firm_shocks`.
      - name: import_small
        description: The direct import shock if it is below the median size, and otherwise 0.
      - name: import_large
        description: The direct import shock unless it is small, and otherwise 0.
      - name: export_small
        description: The direct export shock if it is below the median size, and otherwise 0.
      - name: export_large
        description: The direct export shock unless it is small, and otherwise 0.
      - name: is_importer
        description: Whether it imports that year, as in `shock_terms`.
      - name: is_exporter
        description: Whether it exports that year, as in `shock_terms`.
      - name: suppliers_growth
        description: The log change in its number of suppliers since the year before.
      - name: buyers_growth
        description: The log change in its number of buyers since the year before.
      - name: log_suppliers
        description: The log of its number of suppliers; null if it has none, or not all are seen.
      - name: log_buyers
        description: The log of its number of buyers; null if it has none, or not all are seen.
    data_tests:
      - grain:
          name: link_response_panel_grain
          arguments: {keys: [firm_id, year]}
