sources:
  - name: raw
    tables:
      - name: shipments
        description: Sales from regions or firms to regions at home.

models:
  - name: stg_shipments
    description: Each sale from a region or a firm to a region at home.
    config:
      meta:
        grain: {rows_of: [raw.shipments]}
        ledger:
          excludes: [firms]
          rules:
            - rule: no year, place or value
              kind: dropped
              description: A key or the value is missing.
