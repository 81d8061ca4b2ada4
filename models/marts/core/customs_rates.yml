models:
  - name: customs_rates
    description: >
      One row for each currency of the accounts and year of customs: what a value in `firm_trade` is multiplied by where
      it meets the accounts.
    columns:
      - name: currency
        description: The accounts' currency. Null stands for accounts that name none.
      - name: year
        description: Calendar year.
      - name: rate
        description: Units of that currency for one of `customs_currency`. Null if it is unknown.
      - name: basis
        description: "`exchange_rates`, `customs_rate`, `same currency`, `assumed the same` or `unknown`."
    config:
      meta:
        grain: [currency, year]
