models:
  - name: int_ownership_rows
    description: Each stake or set of dummies, with whether the owner is foreign, and the first rule that it fails.
    config:
      meta:
        grain: {rows_of: [stg_ownership]}
