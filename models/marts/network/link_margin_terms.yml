models:
  - name: link_margin_terms
    description: >
      One row for each of `link_margins`: the log of its purchases or sales, and the four terms that add up to it.
      Huneeus (2020), eq. 28.
    columns:
      - name: level
        description: >
          `firm`, or the digits of the industry code: `1` to `6`.
      - name: code
        description: The firm or industry.
      - name: direction
        description: >
          `upstream` for its suppliers, `downstream` for its buyers.
      - name: year
        description: The year described.
      - name: log_total
        description: The log of its purchases, or sales.
      - name: log_regions
        description: The log of the number of its partners' regions.
      - name: log_industries
        description: The log of the number of its partners' industries.
      - name: log_concentration
        description: The log of its partners over the product of their regions and their industries.
      - name: log_mean_flow
        description: The log of its mean flow with a partner.
    data_tests:
      - grain:
          name: link_margin_terms_grain
          arguments: {keys: [level, code, direction]}
      - expression_is_true:
          name: link_margin_terms_add_up
          arguments:
            expression: abs(log_regions + log_industries + log_concentration + log_mean_flow - log_total) < 1e-9
