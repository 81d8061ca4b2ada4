sources:
  - name: raw
    tables:
      - name: wiod
        description: Cells of input-output tables.

models:
  - name: stg_wiod
    description: >-
      Each cell of the input-output tables, with the table that it belongs to, and whether its column is an industry, a
      final use, output or a total.
    config:
      meta:
        grain: {rows_of: [raw.wiod]}
        ledger:
          rules:
            - rule: total, tax or value added
              kind: dropped
              description: The row or column is no industry.
            - rule: no year, country or industry
              kind: dropped
              description: A key is missing.
            - rule: no value
              kind: dropped
              description: The cell is empty.
            - rule: cell is in a later file
              kind: dropped
              description: A later plain file has the same cell.
            - rule: another table is used
              kind: dropped
              description: >-
                Another table serves for these countries in this year, or the table has no domestic flows for them.
            - rule: final use or output
              kind: dropped
              description: The proxies are about intermediate inputs.
