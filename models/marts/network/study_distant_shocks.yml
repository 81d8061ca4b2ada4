models:
  - name: study_distant_shocks
    description: One row for each row of `study_shocks` and each distance that a path reaches, up to `max_distance`.
    config:
      meta:
        grain: [shock, firm_id, year, distance]
    columns:
      - name: shock
        description: The `name` of the [[shock]].
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: distance
        description: The number of links between the firm and the direct shocks.
      - name: upstream
        description: The direct shocks of suppliers at that distance, weighted along every path.
      - name: downstream
        description: The direct shocks of buyers at that distance, weighted along every path.
