models:
  - name: supply_chain_proxies
    description: >
      One row for each country, industry and year. Merlevede and Theodorakopoulos (2021), eq. 1 to 4. Null where the
      table cannot tell: the export side of a national table, and an industry without output.
    columns:
      - name: country
        description: ISO3 code, or ROW for the rest of the world.
      - name: industry
        description: The table's own code.
      - name: year
        description: Calendar year.
      - name: down_im
        description: How much the industry's domestic buyers import of its product (eq. 1).
      - name: up_im
        description: How much its domestic suppliers import of their inputs (eq. 3).
      - name: down_ex
        description: How much its domestic buyers export of the inputs that they sell (eq. 4).
      - name: up_ex
        description: How much its domestic suppliers export of what they sell to this industry (eq. 2).
      - name: im
        description: The imported share of the industry's inputs.
      - name: ex
        description: The exported share of the inputs that it sells.
    data_tests:
      - grain:
          name: supply_chain_proxies_grain
          arguments: {keys: [country, industry, year]}
      - expression_is_true:
          name: supply_chain_proxies_are_null_together
          arguments: {expression: "(im is null) = (down_im is null) and (im is null) = (up_im is null) and (ex is null) = (up_ex is null) and (ex is null) = (down_ex is null)"}

unit_tests:
  - name: proxies_leave_out_the_diagonal_without_rescaling
    model: supply_chain_proxies
    description: >
      a sells 10 to itself and 30 to b, which imports 10 more of it: down_im of a is 30/40 x 10/40. b buys 30 of its
      40 from a, whose im is 40/80: up_im of b is 3/4 x 1/2. a exports 90 for use in b: up_ex of b is 3/4 x 90/120. b
      exports half of what it sells: down_ex of a is 3/4 x 1/2. c has no output.
    given:
      - input: ref('int_io_pairs')
        format: csv
        rows: |
          country,year,from_industry,to_industry,sales_weight,purchase_weight,import_intensity,export_intensity,seller_im,buyer_ex
          CHL,2010,a,a,0.25,0.25,0.5,0.75,0.5,0.75
          CHL,2010,a,b,0.75,0.75,0.25,0.75,0.5,0.5
          CHL,2010,b,a,0.75,0.75,0.5,0.25,0.75,0.75
          CHL,2010,b,b,0.25,0.25,0.9,0.75,0.75,0.5
      - input: ref('int_io_industries')
        format: csv
        rows: |
          country,year,industry,im,ex,has_output,tells_exports
          CHL,2010,a,0.5,0.75,true,true
          CHL,2010,b,0.75,0.5,true,true
          CHL,2010,c,0,0,false,true
    expect:
      format: csv
      rows: |
        industry,down_im,up_im,down_ex,up_ex,im,ex
        a,0.1875,0.5625,0.375,0.1875,0.5,0.75
        b,0.375,0.375,0.5625,0.5625,0.75,0.5
        c,,,,,,
