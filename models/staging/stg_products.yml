sources:
  - name: raw
    tables:
      - name: products
        description: Firms' sales of each product at home and abroad.

models:
  - name: stg_products
    description: Each row of a firm's sales of a product, split into sales at home and abroad.
    config:
      meta:
        grain: {rows_of: [raw.products]}
        ledger:
          excludes: [firms]
          rules:
            - rule: no firm, year or product
              kind: dropped
              description: A key is missing.
            - rule: no value
              kind: dropped
              description: Every amount is missing.
            - rule: nothing sold
              kind: dropped
              description: The sums at home and abroad are both zero or less.
            - rule: summed by firm, product and year
              kind: merged
              description: Rows, such as those of one firm's plants, are added up.
            - rule: negative in one market
              kind: adjusted
              description: A negative sum at home or abroad is set to zero.
