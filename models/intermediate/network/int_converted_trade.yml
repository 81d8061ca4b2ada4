models:
  - name: int_converted_trade
    description: >-
      Each firm's imports and exports beside its links and accounts, in the links' currency, and whether a missing
      exchange rate leaves them unknown.
    config:
      meta:
        grain: [firm_id, year]
