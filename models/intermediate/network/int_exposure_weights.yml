models:
  - name: int_exposure_weights
    description: >-
      Each supplier's share of a firm's costs, and each buyer's share of its revenue, in `exposure_years`: the matrix of
      the Leontief sum.
    config:
      meta:
        grain: [firm, year, is_upstream, partner]
