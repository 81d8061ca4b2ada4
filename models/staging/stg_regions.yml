sources:
  - name: raw
    tables:
      - name: regions
        description: Figures by region and year.

models:
  - name: stg_regions
    description: Each row of figures for a region. A row without a year holds in every year.
    config:
      meta:
        grain: {rows_of: [raw.regions]}
        ledger:
          rules:
            - rule: no region
              kind: dropped
              description: The code is missing.
            - rule: merged by region and year
              kind: merged
              description: A later file wins, but a missing value never overwrites.
