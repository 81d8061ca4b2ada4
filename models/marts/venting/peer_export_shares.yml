models:
  - name: peer_export_shares
    description: >
      One row for home and each of its peers in each year. Appendix D.1.
    columns:
      - name: country
        description: The exporter.
      - name: year
        description: Calendar year.
      - name: exports
        description: Dollars sold beyond home and its peers. Null if there are world totals and no row for any of them.
      - name: countries
        description: How many of the group have such exports in the year.
      - name: share
        description: The country's share of their total.
      - name: share_without_vehicles
        description: The same without HS chapter 87.
    data_tests:
      - grain:
          name: peer_export_shares_grain
          arguments: {keys: [country, year]}
