models:
  - name: int_product_years
    description: >-
      The months that each year of `products` covers, and whether it records exports. It stores `product_years`.
    config:
      meta:
        grain: [year]
