models:
  - name: int_losses_products
    description: The rows and sales that each rule takes or touches on the way from `products` to `firm_products`.
    config:
      meta:
        grain: [source, rule]
