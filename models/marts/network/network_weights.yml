models:
  - name: network_weights
    description: >
      One row for each firm, direction and partner that it had in the base year.
    config:
      meta:
        grain: [firm_id, direction, partner_id]
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: partner_id
        description: Its supplier or buyer.
      - name: direction
        description: "`upstream` if the partner is a supplier, `downstream` if it is a buyer."
      - name: weight
        description: The supplier's share of the firm's base-year purchases in `firm_links`, or the buyer's share of its sales.
    data_tests:
      - has_each_partner:
          name: network_weights_grain
          arguments: {of: base_year}
      - expression_is_true:
          name: network_weights_are_shares
          arguments: {expression: "weight > 0 and weight <= 1 and direction in ('upstream', 'downstream')"}
      - sums_to_one:
          name: network_weights_sum_to_one
          arguments: {within: [firm_id, direction]}
