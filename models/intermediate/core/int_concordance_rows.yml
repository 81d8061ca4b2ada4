models:
  - name: int_concordance_rows
    description: >-
      Each row of the HS conversion tables with the first rule that it fails. One table is left for each pair of
      revisions.
    config:
      meta:
        grain: {rows_of: [stg_concordances]}
