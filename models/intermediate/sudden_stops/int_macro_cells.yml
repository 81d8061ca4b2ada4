models:
  - name: int_macro_cells
    description: >-
      Each cell of the macro files under our name for its variable, with its vintage and the first check that it fails.
    config:
      meta:
        grain: {rows_of: [stg_macro]}
