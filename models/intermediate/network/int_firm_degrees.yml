models:
  - name: int_firm_degrees
    description: >-
      Each firm's numbers of suppliers, buyers and foreign markets, and its total trade with each. A count is null in a
      year that its source does not cover.
    config:
      meta:
        grain: [firm_id, year]
