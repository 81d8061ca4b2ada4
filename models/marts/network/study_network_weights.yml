models:
  - name: study_network_weights
    description: One row for each firm and partner, in each year that weighs a [[shock]].
    config:
      meta:
        grain: [weight_year, firm_id, direction, partner_id]
    columns:
      - name: weight_year
        description: The year of the weights.
      - name: firm_id
        description: The firm, as text.
      - name: direction
        description: >-
          `upstream` if the partner is a supplier, and `downstream` if it is a buyer.
      - name: partner_id
        description: The supplier or buyer, as text.
      - name: weight
        description: The link's share of the firm's purchases or sales.
