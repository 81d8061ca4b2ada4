sources:
  - name: raw
    tables:
      - name: sector_imports
        description: Home's imports of each sector's goods.

models:
  - name: stg_sector_imports
    description: >-
      Each row of home's imports of a sector's goods. Rows of a sector and year that a later file also has are marked as
      dropped.
    config:
      meta:
        grain: {rows_of: [raw.sector_imports]}
        ledger:
          rules:
            - rule: no key or value
              kind: dropped
              description: A key or the value is missing.
            - rule: sector and year are in a later file
              kind: dropped
              description: The later file stands.
