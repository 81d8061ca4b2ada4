sources:
  - name: raw
    tables:
      - name: amadeus_industries
        description: The side file that gives each Amadeus firm's industry.

models:
  - name: stg_amadeus_industries
    description: Each row of the side file that gives an Amadeus firm's industry.
    config:
      meta:
        grain: {rows_of: [raw.amadeus_industries]}
        ledger:
          excludes: [firms]
          rules:
            - rule: no firm or industry
              kind: dropped
              description: A key is missing.
            - rule: firm is in another row
              kind: dropped
              description: The later file stands.
