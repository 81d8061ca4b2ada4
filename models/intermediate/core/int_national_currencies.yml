models:
  - name: int_national_currencies
    description: >-
      The currency of the price indices of each country with firms, and when and at what rate it gave way to the euro.
    config:
      meta:
        grain: [country]
