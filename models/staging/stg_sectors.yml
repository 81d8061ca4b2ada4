sources:
  - name: raw
    tables:
      - name: sectors
        description: The input-output sector of each of the firms' industries.

models:
  - name: stg_sectors
    description: >-
      Each row of the user's table that assigns an industry's code, or the start of one, to an input-output sector.
    config:
      meta:
        grain: {rows_of: [raw.sectors]}
        ledger:
          rules:
            - rule: no industry or sector
              kind: dropped
              description: A code is missing.
