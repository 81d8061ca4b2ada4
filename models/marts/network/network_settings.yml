models:
  - name: network_settings
    description: >
      One row with the settings in `[network]` that the models used, defaults worked out.
    columns:
      - name: max_distance
        description: How many links away `distant_shocks` goes.
      - name: customs_rate
        description: Units of the accounts' currency for each unit in customs; null if it is not set.
      - name: facts_year
        description: The year that cross-sections describe.
      - name: long_start
        description: The year that `long_differences` start from.
      - name: long_end
        description: The year that they end in.
    data_tests:
      - grain:
          name: network_settings_grain
          arguments: {keys: [max_distance]}
