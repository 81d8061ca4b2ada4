models:
  - name: region_flows
    description: >
      One row for each year and pair of regions with links. Huneeus (2020), figure F.9.
    columns:
      - name: year
        description: Calendar year.
      - name: seller_region
        description: The sellers' region, or `unknown`.
      - name: buyer_region
        description: The buyers' region, or `unknown`.
      - name: links
        description: Links between them.
      - name: value
        description: Their total value.
    data_tests:
      - grain:
          name: region_flows_grain
          arguments: {keys: [year, seller_region, buyer_region]}
