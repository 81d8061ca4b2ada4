models:
  - name: int_whole_export_years
    description: The years in which customs hold all of a firm's exports.
    config:
      meta:
        grain: [year]
