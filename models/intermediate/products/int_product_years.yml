models:
  - name: int_product_years
    description: >-
      The months that each year of `products` covers, as far as its dates tell.
    config:
      meta:
        grain: [year]
