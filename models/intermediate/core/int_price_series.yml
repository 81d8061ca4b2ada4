models:
  - name: int_price_series
    description: >-
      Each kept price index, scaled to 1 in `price_year`, with the NACE divisions or sections that its code spans.
    config:
      meta:
        grain: [country, code, kind, year]
