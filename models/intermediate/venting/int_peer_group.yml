models:
  - name: int_peer_group
    description: >-
      Home and the list of its peers: `peers`, or by default the first twelve members of the euro area if home is one of
      them.
    config:
      meta:
        grain: []
