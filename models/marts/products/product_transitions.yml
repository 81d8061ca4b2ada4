models:
  - name: product_transitions
    description: >
      One row for each year and transition, among firms with products in that year and the one before.
    columns:
      - name: year
        description: Calendar year.
      - name: transition
        description: One of the six in `product_portfolios`.
      - name: firms
        description: Firms in both years.
      - name: share_any
        description: The share of them in which any product made the transition.
      - name: share_one
        description: The share in which one did.
      - name: share_two
        description: Two.
      - name: share_more
        description: Three or more.
    data_tests:
      - grain:
          name: product_transitions_grain
          arguments: {keys: [year, transition]}
