sources:
  - name: raw
    tables:
      - name: firm_variables
        description: Further variables of firms, one row for each cell.

models:
  - name: stg_firm_variables
    description: >-
      Each cell of firms' further variables, with the variable's name in lower case. Of several for one firm, year and
      variable, all but one are marked as dropped.
    config:
      meta:
        grain: {rows_of: [raw.firm_variables]}
        ledger:
          excludes: [firms]
          read: Cells with a value in the files.
          rules:
            - rule: no firm, variable or value
              kind: dropped
              description: A key or the value is missing.
            - rule: cell is in another row
              kind: dropped
              description: The later file stands.
