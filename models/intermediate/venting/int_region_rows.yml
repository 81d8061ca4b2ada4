models:
  - name: int_region_rows
    description: >-
      The figures of each region in a year, merged from its rows and filled from those without a year, which are the row
      with a null year.
    config:
      meta:
        grain: [region, year]
