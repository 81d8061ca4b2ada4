models:
  - name: int_prices
    description: >-
      The closest price index of each kind, for each of the firms' industries and, under the source `sector`, for each
      input-output sector.
    config:
      meta:
        grain: [country, source, industry, kind, year]
