models:
  - name: foreign_exposure
    description: >
      One row for each firm in the network in `exposure_years`: how much of its costs end abroad and how much of its
      revenue comes from there, through any number of links. It needs `firms`.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: import_share_direct
        description: Its imports over its costs, which `network_shares` gives.
      - name: import_share_total
        description: >
          That, and each supplier's total share times its share of the costs. Null if the sum did not converge.
      - name: export_share_direct
        description: Its exports over its revenue.
      - name: export_share_total
        description: >
          That, and each buyer's total share times its share of the revenue. Null if the sum did not converge.
    data_tests:
      - grain:
          name: foreign_exposure_grain
          arguments: {keys: [firm_id, year]}
      - expression_is_true:
          name: foreign_exposure_is_a_share
          arguments:
            expression: >
              coalesce(import_share_total between import_share_direct and 1 + 1e-9, true) and
              coalesce(export_share_total between export_share_direct and 1 + 1e-9, true)
