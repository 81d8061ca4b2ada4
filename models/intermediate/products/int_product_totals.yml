models:
  - name: int_product_totals
    description: >-
      Each firm's sales of a product in a year, at home and abroad, summed over its rows. Dropped rows are summed apart,
      by their rule.
    config:
      meta:
        grain: [firm_id, year, product, dropped_by]
