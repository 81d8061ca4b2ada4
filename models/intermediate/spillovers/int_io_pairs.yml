models:
  - name: int_io_pairs
    description: >-
      Each pair of industries with the weights and trade intensities that the supply-chain proxies are made of.
    config:
      meta:
        grain: [country, year, from_industry, to_industry]

unit_tests:
  - name: weights_count_the_diagonal
    model: int_io_pairs
    description: a sells 10 to itself and 30 to b, which buys 60 at home and imports 10 more of a's product.
    given:
      - input: ref('int_io_flows')
        format: csv
        rows: |
          country,year,from_industry,to_industry,domestic,imported,exported
          CHL,2010,a,b,30,10,90
      - input: ref('int_io_industries')
        format: csv
        rows: |
          country,year,industry,sold_at_home,bought_at_home
          CHL,2010,a,40,40
          CHL,2010,b,40,60
    expect:
      rows:
        - {sales_weight: 0.75, purchase_weight: 0.5, import_intensity: 0.25, export_intensity: 0.75}
