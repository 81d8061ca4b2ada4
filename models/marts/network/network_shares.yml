models:
  - name: network_shares
    description: >
      One row for each firm in the network, in the years that `firms` covers: how much of its costs and revenue are with
      other firms. Huneeus (2020), fact 1.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: costs
        description: >
          Its wage bill and materials; or its sales, if it gives no wage bill. Never less than its purchases and
          imports. Null if those lack an exchange rate.
      - name: revenue
        description: Its sales. Never less than those to firms and abroad. Null if exports lack an exchange rate.
      - name: cost_share
        description: Its purchases in `firm_links` over its costs.
      - name: revenue_share
        description: Its sales in `firm_links` over its revenue.
      - name: has_sales
        description: Whether `firms` gives it positive sales. If not, costs and revenue are only their known parts.
    data_tests:
      - grain:
          name: network_shares_grain
          arguments: {keys: [firm_id, year]}
      - expression_is_true:
          name: network_shares_are_shares
          arguments:
            expression: >
              (costs is null or cost_share between 0 and 1 + 1e-9) and
              (revenue is null or revenue_share between 0 and 1 + 1e-9)
