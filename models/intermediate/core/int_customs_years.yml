models:
  - name: int_customs_years
    description: >-
      The months that customs cover in each flow and year, and the HS revision that the year's codes end up in.
    config:
      meta:
        grain: [flow, year]
