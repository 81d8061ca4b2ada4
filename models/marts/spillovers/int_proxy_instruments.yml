models:
  - name: int_proxy_instruments
    description: The six proxies with a country's own weights on other countries' trade. It stores `proxy_instruments`.
    config:
      meta:
        grain: [variant, country, industry, year]
