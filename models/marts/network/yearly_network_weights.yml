models:
  - name: yearly_network_weights
    description: >
      One row for each firm, partner and year of shocks: the weights behind `firm_shocks`. They are `network_weights` in
      every year, unless `weight_lag` is set.
    config:
      meta:
        grain: [firm_id, year, direction, partner_id]
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: The year of the shock.
      - name: direction
        description: "`upstream` for its suppliers, `downstream` for its buyers."
      - name: partner_id
        description: The supplier or buyer.
      - name: weight
        description: The partner's share of the firm's purchases, or sales, in `firm_links`.
      - name: weight_year
        description: "The year whose shares these are: `base_year`, or `weight_lag` years before."
    data_tests:
      - has_each_partner:
          name: yearly_network_weights_grain
          arguments: {of: weight_year}
      - sums_to_one:
          name: yearly_network_weights_sum_to_one
          arguments: {within: [firm_id, year, direction]}
