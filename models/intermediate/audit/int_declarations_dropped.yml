models:
  - name: int_declarations_dropped
    description: The number and value of the declarations that each rule drops, by seller, and again by buyer.
    config:
      meta:
        grain: [dropped_by, side, firm_id]
