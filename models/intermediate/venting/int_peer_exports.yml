models:
  - name: int_peer_exports
    description: The yearly exports of home and its peers, as each reports them, with every flow counted once.
    config:
      meta:
        grain: [country, partner_key, product, year]
