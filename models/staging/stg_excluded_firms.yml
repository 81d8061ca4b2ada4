sources:
  - name: raw
    tables:
      - name: excluded_firms
        description: The rows of the study's own `excluded_firms`, which a build copies here.

models:
  - name: stg_excluded_firms
    description: Each span of years in which the study excludes a firm, with the reason that counts, and each reason alone.
    config:
      meta:
        grain: [excluded_id, from_year, reason]
