models:
  - name: int_distant_shocks
    description: >-
      The direct shocks of the firms so many links away, weighted along every path. It stores the rows of
      `distant_shocks` that any path reaches.
    config:
      meta:
        grain: [firm_id, year, distance]
