models:
  - name: int_firm_budgets
    description: >-
      The costs and revenue of each firm in links or customs, with their parts that go to other firms and abroad, in the
      years that both `firms` and the links cover.
    config:
      meta:
        grain: [firm_id, year]
