models:
  - name: int_national_rates
    description: >-
      The rows of `national_rates`, with an empty text for a missing key, and the factor that takes the exchange rate's
      moves out of an amount before it is deflated.
    config:
      meta:
        grain: [source, country, currency, year]
