sources:
  - name: raw
    tables:
      - name: excluded_links
        description: The rows of the study's own `excluded_links`, which a build copies here.

models:
  - name: stg_excluded_links
    description: Each span of years in which the study excludes a link, with the reason that counts, and each reason alone.
    config:
      meta:
        grain: [excluded_seller, excluded_buyer, from_year, reason]
