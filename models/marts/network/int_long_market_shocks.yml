models:
  - name: int_long_market_shocks
    description: Each market's log change from `long_start` to `long_end`, clipped. It stores `long_market_shocks`.
    config:
      meta:
        grain: [flow, country, product]
