models:
  - name: int_total_exposure
    description: >-
      Each firm's direct foreign share, and its total one through any number of links. It stores `foreign_exposure`.
    config:
      meta:
        grain: [firm_id, year, direction]
