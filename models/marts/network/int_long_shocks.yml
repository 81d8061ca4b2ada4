models:
  - name: int_long_shocks
    description: >-
      Each weighted firm's six shocks between `long_start` and `long_end`, and the weight behind each that has none.
    config:
      meta:
        grain: [firm_id]
