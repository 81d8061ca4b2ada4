models:
  - name: int_source_years
    description: >-
      The months that each dated source has in each year, judged by its other years. It stores `source_years`.
    config:
      meta:
        grain: [source, flow, year]
