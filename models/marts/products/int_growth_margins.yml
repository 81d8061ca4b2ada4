models:
  - name: int_growth_margins
    description: >-
      The change in value from continuing, entering and exiting pairs of a firm and a product, by sector and in total.
    config:
      meta:
        grain: [source, flow, sector, year]
