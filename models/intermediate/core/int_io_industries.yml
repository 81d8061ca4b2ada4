models:
  - name: int_io_industries
    description: >-
      Each industry's inputs sold and bought, at home and abroad, its import and export shares `im` and `ex`, and its
      output.
    config:
      meta:
        grain: [country, year, industry]
