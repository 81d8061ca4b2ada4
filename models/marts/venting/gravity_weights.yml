models:
  - name: gravity_weights
    description: >
      One row for each region with coordinates and each other region that is complete. Pairs are computed as they are
      read, so filter on `region`. The instruments are stored, and do not read this view.
    config:
      meta:
        grain: [region, destination]
    columns:
      - name: region
        description: The seller's region.
      - name: destination
        description: The other region.
      - name: distance
        description: Kilometres along the great circle, and at least 1.
      - name: weight
        description: Population and distance, each raised to its elasticity, over the sum of that for the region.
    data_tests:
      # A repeated pair fails this too, and no table of all pairs is needed to find it.
      - sums_to_one:
          name: gravity_weights_sum_to_one
          arguments: {within: [region]}
