sources:
  - name: raw
    tables:
      - name: settings
        description: One row with the study's settings.

models:
  - name: stg_settings
    description: >-
      The study's settings, under their names without their sections. Every model reads them from here. One whose
      default is worked out by a later model is called `given_NAME`.
    config:
      meta:
        grain: []
