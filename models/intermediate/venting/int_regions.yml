models:
  - name: int_regions
    description: >-
      Each region's place and population, its means in the boom and the bust, and its exposure to the causes of the
      slump.
    config:
      meta:
        grain: [region]
