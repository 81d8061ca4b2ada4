exposures:
  - name: product_margins
    type: analysis
    description: What `tradewake estimate STUDY product_margins` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('firm_panel')
      - ref('firm_product_pairs')
      - ref('firm_products')
      - ref('firm_tobins_q')
      - ref('growth_margins')
      - ref('portfolio_terms')
      - ref('product_portfolios')
      - ref('product_transitions')
      - ref('product_years')
      - ref('reallocation_panel')
      - ref('sudden_stops')
      - ref('turnover_checks')
