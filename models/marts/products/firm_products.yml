models:
  - name: firm_products
    description: >
      One row for each firm, year and product that it sold.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: product
        description: The code that the file gives, as text.
      - name: status
        description: "`export` if any of it is exported, else `home`."
      - name: home_sales
        description: Sales at home, at current prices.
      - name: export_sales
        description: Sales abroad.
      - name: dependence
        description: Dependence on external finance, of the product or else of the firm's industry.
      - name: dependence_code
        description: The row of `financial_dependence` that gave it, like `product 15`.
    data_tests:
      - grain:
          name: firm_products_grain
          arguments: {keys: [firm_id, year, product]}
      - closes_the_ledger:
          name: firm_products_closes_the_products_ledger
          arguments: {source_name: products, value: home_sales + export_sales}
