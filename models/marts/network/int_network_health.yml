models:
  - name: int_network_health
    description: >-
      Statistics of the network in `facts_year`, beside their range in complete networks. It stores `network_health`.
    config:
      meta:
        grain: [statistic]
