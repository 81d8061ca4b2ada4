models:
  - name: study_shock_terms
    description: >-
      One row for each term of a [[shock]], firm and year, with how much of it is known and whether regressions use
      it.
    config:
      meta:
        grain: [shock, reach, distance, is_long, firm_id, year]
    columns:
      - name: shock
        description: The `name` of the [[shock]].
      - name: reach
        description: >-
          `direct`, `upstream` or `downstream`.
      - name: distance
        description: The number of links between the firm and the direct shocks; 0 for its own.
      - name: is_long
        description: Whether the change is from `long_start`, and not from the year before.
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: The year in which the change ends.
      - name: value
        description: The shock, as in `study_shocks`, `study_distant_shocks` or `study_long_shocks`.
      - name: share
        description: The sum of the weights behind it whose unit has a shock.
      - name: missing
        description: The sum of the weights behind it whose unit has none.
      - name: left_out_by
        description: >-
          Why specifications take the term as missing, or null. The reasons are those of `shock_sample`, and `has no
          weights` for a firm with no link or trade in the year of the weights.
