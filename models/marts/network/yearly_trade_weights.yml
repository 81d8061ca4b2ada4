models:
  - name: yearly_trade_weights
    description: >
      One row for each firm, market and year of shocks: the weights behind `firm_shocks`. They are `trade_weights` in
      every year, unless `weight_lag` is set.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: The year of the shock.
      - name: flow
        description: "`import` or `export`, as home's firms see it."
      - name: country
        description: The market's country, as ISO3.
      - name: product
        description: The market's product, as six-digit HS.
      - name: weight
        description: The market's share of the firm's imports, or exports.
      - name: weight_year
        description: "The year whose shares these are: `base_year`, or `weight_lag` years before."
    data_tests:
      - grain:
          name: yearly_trade_weights_grain
          arguments: {keys: [firm_id, year, flow, country, product]}
      - sums_to_one:
          name: yearly_trade_weights_sum_to_one
          arguments: {within: [firm_id, year, flow]}
