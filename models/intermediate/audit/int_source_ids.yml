models:
  - name: int_source_ids
    description: >-
      Each source's ids, with their normal spelling and whether the checks by file follow them.
    config:
      meta:
        grain: [source, firm_id]
