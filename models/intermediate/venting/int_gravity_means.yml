models:
  - name: int_gravity_means
    description: >-
      For each region, means over the other regions of their vehicles per head and exposures, by the baseline gravity
      weights and by each variant.
    config:
      meta:
        grain: [region]
