models:
  - name: int_losses_links
    description: The rows and value that each rule takes or touches on the way from declarations to `firm_links`.
    config:
      meta:
        grain: [source, rule]
