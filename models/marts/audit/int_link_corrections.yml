models:
  - name: int_link_corrections
    description: Each link's value before and after each rule that changed or dropped it. It stores `link_corrections`.
    config:
      meta:
        grain: [year, seller, buyer, rule]
