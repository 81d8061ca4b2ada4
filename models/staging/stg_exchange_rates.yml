sources:
  - name: raw
    tables:
      - name: exchange_rates
        description: Yearly exchange rates, of a currency or of a country, as they were quoted.

models:
  - name: stg_exchange_rates
    description: Each rate as units for one dollar. The user's own table has the publisher `own`.
    config:
      meta:
        grain: {rows_of: [raw.exchange_rates]}
        ledger:
          rules:
            - rule: not the official rate
              kind: dropped
              description: Of the WDI's series, only PA.NUS.FCRF is read.
            - rule: no year or positive rate
              kind: dropped
              description: The year is missing, or the rate is missing, zero or less.
            - rule: currency is unknown
              kind: dropped
              description: The row names no currency, and no country whose series is in a single one.
            - rule: the dollar itself
              kind: dropped
              description: Its rate is 1.
            - rule: rate is in a preferred file
              kind: dropped
              description: The user's own table stands, or else the later file.
            - rule: conflicting rates
              kind: dropped
              description: One file gives a currency two rates in a year, or a country differs from its currency union.
