models:
  - name: int_long_shocks
    description: >-
      Each firm's six shocks, summed over the years after `long_start` up to `long_end`, if it has them in all those
      years.
    config:
      meta:
        grain: [firm_id]
