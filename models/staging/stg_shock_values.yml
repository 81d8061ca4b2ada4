sources:
  - name: raw
    tables:
      - name: shock_values
        description: The rows of the tables that the [[shock]] blocks name. A build copies them here.

models:
  - name: stg_shock_values
    description: >-
      The value behind each [[shock]], by year and unit. A unit is a `code` (a product, an industry or a firm), a
      `place` (a country or a region), or both.
    config:
      meta:
        grain: [shock, year, code, place]
