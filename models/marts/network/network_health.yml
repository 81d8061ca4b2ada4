models:
  - name: network_health
    description: >
      One row for each statistic of the network in `facts_year`, beside that of complete VAT networks in Bacilieri et
      al. A reporting threshold, or a sample of firms, distorts them.
    columns:
      - name: statistic
        description: Its name.
      - name: value
        description: Its value here. Null where the network is too small to tell.
      - name: reference
        description: Its value in complete networks.
      - name: low
        description: The least that we count as typical. The range is our own rule of thumb.
      - name: high
        description: The most that we count as typical.
      - name: is_typical
        description: Whether the value lies in that range.
      - name: description
        description: How it is measured.
    data_tests:
      - grain:
          name: network_health_grain
          arguments: {keys: [statistic]}
