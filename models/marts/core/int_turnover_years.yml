models:
  - name: int_turnover_years
    description: >-
      Whether each year of a panel can show entry and exit, and how many apparent ones are missed filings. It stores
      `turnover_checks`.
    config:
      meta:
        grain: [panel, country, margin, year]
