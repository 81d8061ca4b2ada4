models:
  - name: int_study_network_weights
    description: Each partner's share of a firm's purchases or sales, in the years that weigh a [[shock]].
    config:
      meta:
        grain: [firm, weight_year, is_upstream, partner]
