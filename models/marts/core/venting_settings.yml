models:
  - name: venting_settings
    description: >
      One row with the years and elasticities that the marts on the slump were built with.
    config:
      meta:
        grain: []
    columns:
      - name: boom_start
        description: The boom's first year.
      - name: boom_end
        description: Its last year.
      - name: bust_start
        description: The bust's first year.
      - name: bust_end
        description: Its last year.
      - name: gravity_year
        description: The year of the populations and shipments in gravity weights and regressions.
      - name: exposure_year
        description: The year of the exposure to tourism and construction.
      - name: gravity_population
        description: The weights' elasticity to the destination's population.
      - name: gravity_distance
        description: Their elasticity to distance.
