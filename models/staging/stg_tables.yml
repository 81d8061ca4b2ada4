sources:
  - name: raw
    tables:
      - name: tables
        description: The rows of all the user's own tables. The views in the schema `tables` show each with its columns.

models:
  - name: stg_tables
    description: Each row of the user's own tables, with the table's name in the ledger and the first rule that it fails.
    config:
      meta:
        grain: {rows_of: [raw.tables]}
        ledger:
          rules: []
