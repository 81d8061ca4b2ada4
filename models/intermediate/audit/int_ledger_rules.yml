models:
  - name: int_ledger_rules
    description: The ledger's rules in their order, with their kinds and descriptions, gathered from the models' YAML.
    config:
      meta:
        grain: [source, rule]
