models:
  - name: int_missing_markets
    description: >-
      The markets of customs that world trade lacks, by product and year. It stores `missing_markets`.
    config:
      meta:
        grain: [flow, year, revision, product]
