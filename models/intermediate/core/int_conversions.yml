models:
  - name: int_conversions
    description: >-
      The rate between two different currencies of the study, in each year that has one.
    config:
      meta:
        grain: [from_currency, to_currency, year]
