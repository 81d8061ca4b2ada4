sources:
  - name: raw
    tables:
      - name: deflators
        description: Price indices by country, industry and year.

models:
  - name: stg_deflators
    description: Each cell of the price indices, under its publisher's codes.
    config:
      meta:
        grain: {rows_of: [raw.deflators]}
        ledger:
          rules:
            - rule: not a price index
              kind: dropped
              description: The variable is an amount or a volume.
            - rule: no year or positive value
              kind: dropped
              description: The year is missing, or the index is missing, zero or less.
            - rule: not a single country
              kind: dropped
              description: The row is for a group of countries.
            - rule: series is in a later file
              kind: dropped
              description: The later file's series stands whole, because base years may differ.
            - rule: conflicting values
              kind: dropped
              description: One file gives the same cell two values.
            - rule: identical row
              kind: dropped
              description: One file has the same cell twice.
