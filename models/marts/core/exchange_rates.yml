models:
  - name: exchange_rates
    description: >
      One row for each currency and year that has a rate. An amount in currency A, times B's rate and divided by A's,
      is in B. A year without a row is unknown.
    columns:
      - name: currency
        description: Its three-letter code.
      - name: year
        description: Calendar year.
      - name: per_usd
        description: Units of the currency for one US dollar.
      - name: source
        description: "`own`, `WDI` or `WIOD`; or `fixed`, for the dollar and for a rate that follows from a legal one."
    data_tests:
      - grain:
          name: exchange_rates_grain
          arguments: {keys: [currency, year]}
