models:
  - name: study_unit_shocks
    description: >-
      One row for each [[shock]], period and unit that has a shock. A unit is a market, an industry, a region or a
      firm.
    config:
      meta:
        grain: [shock, is_long, year, code, place]
    columns:
      - name: shock
        description: The `name` of the [[shock]].
      - name: is_long
        description: Whether the change is from `long_start`, and not from the year before.
      - name: year
        description: The year in which the change ends.
      - name: code
        description: The product, industry or firm, as `code_key` says; null if the shock has no such key.
      - name: place
        description: >-
          The country or region, as `place_key` says; null for all countries that have no row of their own, or if the
          shock has no such key.
      - name: value
        description: The shock, clipped if its block says so.
      - name: weight_year
        description: The year of the weights.
      - name: cluster_label
        description: The unit's value in the column that the block names in `cluster`, or null.
