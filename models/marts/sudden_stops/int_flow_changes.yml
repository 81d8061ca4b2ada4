models:
  - name: int_flow_changes
    description: Each yearly change in net inflows, and its z-score against the changes of its rolling window.
    config:
      meta:
        grain: [country, year]
