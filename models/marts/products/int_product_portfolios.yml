models:
  - name: int_product_portfolios
    description: >-
      Each firm's numbers of products, their six transitions since the year before, and how the firm arrives and
      departs. It stores `product_portfolios`.
    config:
      meta:
        grain: [firm_id, year]
