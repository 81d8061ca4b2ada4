models:
  - name: int_source_totals
    description: >-
      The rows and value that were read from each source. For a source whose rules only drop rows, also those that each
      rule dropped and those that were kept, by firm where it names firms.
    config:
      meta:
        grain: [source, rule, firm_id]
