models:
  - name: int_direct_exposure
    description: >-
      Each firm's imports as a share of its costs (upstream), and its exports as a share of its revenue (downstream), in
      `exposure_years`.
    config:
      meta:
        grain: [firm_id, year, direction]
