models:
  - name: region_export_shares
    description: >
      One row for each region and country that its firms exported to, in the boom's first whole year of customs.
    columns:
      - name: region
        description: The firms' region.
      - name: country
        description: The destination.
      - name: weight
        description: Its share of the region's exports.
    data_tests:
      - grain:
          name: region_export_shares_grain
          arguments: {keys: [region, country]}
