sources:
  - name: raw
    tables:
      - name: macro_regions
        description: Each country's region, from the WDI's metadata.

models:
  - name: stg_macro_regions
    description: >-
      Each row that gives a country's region of the world. Of several for one country, all but one are marked as
      dropped.
    config:
      meta:
        grain: {rows_of: [raw.macro_regions]}
        ledger:
          rules:
            - rule: no region
              kind: dropped
              description: Groups of countries have none.
            - rule: country is in another row
              kind: dropped
              description: The later file stands.
