models:
  - name: network_summary
    description: >
      One row for each year of `firm_links`. Huneeus (2020), table F.15.
    columns:
      - name: year
        description: Calendar year.
      - name: links
        description: Links.
      - name: sellers
        description: Firms that sell.
      - name: buyers
        description: Firms that buy.
      - name: firms
        description: Firms that do either.
      - name: value
        description: The links' total value.
      - name: mean_value
        description: Their mean value.
      - name: sd_value
        description: The standard deviation of their values.
    data_tests:
      - grain:
          name: network_summary_grain
          arguments: {keys: [year]}
