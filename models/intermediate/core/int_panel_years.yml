models:
  - name: int_panel_years
    description: >-
      Each year in which a firm is in the accounts or in `products`, with its neighbouring years in that panel.
    config:
      meta:
        grain: [panel, firm_id, year]
