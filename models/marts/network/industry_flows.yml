models:
  - name: industry_flows
    description: >
      One row for each year and pair of industries with links. Huneeus (2020), figure F.8.
    columns:
      - name: year
        description: Calendar year.
      - name: seller_industry
        description: The sellers' industry, or `unknown`.
      - name: buyer_industry
        description: The buyers' industry, or `unknown`.
      - name: links
        description: Links between them.
      - name: value
        description: Their total value.
    data_tests:
      - grain:
          name: industry_flows_grain
          arguments: {keys: [year, seller_industry, buyer_industry]}
