models:
  - name: link_margins
    description: >
      The margins of purchases and sales in `facts_year`, for each firm, and for each industry at one to six digits.
      Links count only where the partner's industry and region are known. Huneeus (2020), eq. 28.
    columns:
      - name: level
        description: "`firm`, or the digits of the industry code: `1` to `6`."
      - name: code
        description: The firm or industry.
      - name: direction
        description: "`upstream` for its suppliers, `downstream` for its buyers."
      - name: year
        description: The year described.
      - name: value
        description: Its purchases, or sales.
      - name: partners
        description: The firms that it trades with.
      - name: regions
        description: Their regions.
      - name: industries
        description: Their industries, at the same number of digits.
    data_tests:
      - grain:
          name: link_margins_grain
          arguments: {keys: [level, code, direction]}
      - expression_is_true:
          name: link_margins_count_partners
          arguments: {expression: "greatest(regions, industries) <= partners and least(regions, industries) > 0"}
