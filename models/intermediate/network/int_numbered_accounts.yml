models:
  - name: int_numbered_accounts
    description: >-
      The industry, region and sales in `firm_panel` of the firms that any declaration names, by their numbers.
    config:
      meta:
        grain: [firm, year]
