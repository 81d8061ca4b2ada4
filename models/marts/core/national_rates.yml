models:
  - name: national_rates
    description: >
      One row for each source, country, currency and year of the accounts, and for the price year: what an amount is
      multiplied by where it meets its country's price indices or national accounts.
    columns:
      - name: source
        description: "`firms` or `amadeus`."
      - name: country
        description: The firms' country, or else home.
      - name: currency
        description: The accounts' currency. Null stands for accounts that name none.
      - name: year
        description: Calendar year.
      - name: national_currency
        description: That of the country's national accounts. The euro stands for an earlier currency at its legal rate.
      - name: rate
        description: Units of the national currency for one of the accounts'. Null if it is unknown.
      - name: basis
        description: "`same money`, `exchange_rates`, `no rates`, `assumed the same` or `not named`."
    config:
      meta:
        grain: [source, country, currency, year]
