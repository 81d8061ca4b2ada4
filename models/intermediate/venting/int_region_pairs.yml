models:
  - name: int_region_pairs
    description: >-
      Each region with every other that can be its market, their distance, and the baseline gravity pull between them.
    config:
      meta:
        grain: [region, destination]
