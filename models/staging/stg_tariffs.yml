sources:
  - name: raw
    tables:
      - name: tariffs
        description: Tariff rates in per cent, by product and year.

models:
  - name: stg_tariffs
    description: Each tariff rate, with its HS revision and the first rule that it fails.
    config:
      meta:
        grain: {rows_of: [raw.tariffs]}
        ledger:
          rules:
            - rule: no year or product
              kind: dropped
              description: A key is missing, or the row is a total.
            - rule: no rate
              kind: dropped
              description: The rate is missing, as it is where the duty is specific.
            - rule: bound rate
              kind: dropped
              description: It is the ceiling agreed at the WTO, not a rate that is levied.
            - rule: group of countries
              kind: dropped
              description: The partner or the reporter is a group or an unknown area.
            - rule: between other countries
              kind: dropped
              description: Neither the reporter nor the partner is `home`.
            - rule: another rate is preferred
              kind: dropped
              description: The line has another kind of duty that comes first, or a rate in a later file.
