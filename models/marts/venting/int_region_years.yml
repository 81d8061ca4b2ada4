models:
  - name: int_region_years
    description: >-
      Each region's vehicles per head in a year, and their gravity-weighted mean over the other regions. It stores
      `region_years`.
    config:
      meta:
        grain: [region, year]
