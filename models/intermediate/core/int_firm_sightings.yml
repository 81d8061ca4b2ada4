models:
  - name: int_firm_sightings
    description: >-
      The first and the last year in which the accounts, or one of `signs_of_life`, show each firm alive.
    config:
      meta:
        grain: [firm_id]
