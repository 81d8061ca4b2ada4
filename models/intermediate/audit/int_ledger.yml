models:
  - name: int_ledger
    description: >-
      Each rule of each loaded source, with the rows and value that were read and those that the rule took and touched.
    config:
      meta:
        grain: [source, rule]
