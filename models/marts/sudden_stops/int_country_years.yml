models:
  - name: int_country_years
    description: >-
      Each country's series side by side, with its net inflows, its rates of growth and its exchange-rate regime. It
      stores `country_panel`.
    config:
      meta:
        grain: [country, year]
