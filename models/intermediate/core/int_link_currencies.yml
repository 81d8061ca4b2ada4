models:
  - name: int_link_currencies
    description: >-
      The currency of the links in each year of `firms`. Null if nothing names it.
    config:
      meta:
        grain: [year]
