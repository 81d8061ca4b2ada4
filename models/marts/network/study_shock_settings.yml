models:
  - name: study_shock_settings
    description: One row for each [[shock]], with its keys and the settings that hold for it.
    config:
      meta:
        grain: [shock]
    columns:
      - name: shock
        description: The `name` of the [[shock]].
      - name: source_table
        description: The block's `table`.
      - name: source_column
        description: The block's `value`.
      - name: change
        description: >-
          `difference`, `log` or `none`.
      - name: flow
        description: Whose trade weighs the markets; null if the units are no markets.
      - name: code_key
        description: >-
          `product`, `industry`, `firm_id` or null.
      - name: place_key
        description: >-
          `country`, `region` or null.
      - name: digits
        description: How many leading characters of a firm's product or industry are matched; null for all.
      - name: missing
        description: Whether a unit without a row has a shock that is `unknown` or `zero`.
      - name: winsorize
        description: The tail at which the units' shocks are clipped.
      - name: base_year
        description: The year of the weights, unless they roll.
      - name: weight_lag
        description: How many years before each shock its weights are; null if they are fixed.
      - name: max_distance
        description: How many links away `study_distant_shocks` goes.
      - name: min_coverage
        description: The least share of a term's weights that must be known.
      - name: long_start
        description: The year from which the long change is taken.
      - name: long_end
        description: The year in which the long change ends.
