models:
  - name: product_years
    description: >
      One row for each year of `products`. A year that lacks months or exports is compared with no other.
    columns:
      - name: year
        description: Calendar year.
      - name: months
        description: The months that it covers. It is 12 unless firms' reports are dated by month or quarter.
      - name: records_exports
        description: False if no firm exports in it, while at least 20 do in another year.
    data_tests:
      - grain:
          name: product_years_grain
          arguments: {keys: [year]}
