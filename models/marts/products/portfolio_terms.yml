models:
  - name: portfolio_terms
    description: >
      One row for each of `product_portfolios`, with the further variables of the analysis `product_margins`.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: industry4
        description: The first four digits of its industry, without the letter of its section.
      - name: log_revenue
        description: The log of its sales of all products.
      - name: products_before
        description: Its number of products the year before; null unless it reported products then.
      - name: new_export_products
        description: >
          The products that it exports and did not export the year before; null unless it is an entrant or reported
          products then.
    data_tests:
      - grain:
          name: portfolio_terms_grain
          arguments: {keys: [firm_id, year]}
