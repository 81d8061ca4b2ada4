models:
  - name: int_flows
    description: >-
      The number and value of links between each pair of industries, and each pair of regions. It stores
      `industry_flows` and `region_flows`.
    config:
      meta:
        grain: [year, breakdown, seller, buyer]
