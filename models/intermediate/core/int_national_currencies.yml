models:
  - name: int_national_currencies
    description: >-
      The currency of the price indices and national accounts of home, and of each country with firms.
    config:
      meta:
        grain: [country]
