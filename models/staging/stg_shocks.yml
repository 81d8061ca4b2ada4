sources:
  - name: raw
    tables:
      - name: shocks
        description: The study's [[shock]] blocks, with the keys that each one's table turned out to have.

models:
  - name: stg_shocks
    description: Each [[shock]] of the settings, before the study's own settings fill its gaps.
    config:
      meta:
        grain: [shock]
