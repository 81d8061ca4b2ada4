models:
  - name: int_proxy_variants
    description: The six proxies under each variant of their weights and intensities. It stores `proxy_variants`.
    config:
      meta:
        grain: [variant, country, industry, year]
