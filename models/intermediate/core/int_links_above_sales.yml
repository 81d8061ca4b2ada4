models:
  - name: int_links_above_sales
    description: The links whose value is above their seller's sales, with the value that replaces it.
    config:
      meta:
        grain: [year, seller, buyer]

unit_tests:
  - name: a_link_is_capped_at_the_sellers_sales
    model: int_links_above_sales
    description: >
      A sells 100 in 2001. Its 900 to B becomes 80, the pair's highest value within 100. Its 101 to C has no such value.
      Its 100 to D stays, as do the links of X, whose sales are unknown, and of Z, which is left to the definition of a
      firm.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          cap_at_sales
          true
      - input: ref('int_register')
        format: csv
        rows: |
          firm_id,year,sales
          A,2001,100
          A,2002,500
          A,2003,500
          Z,2001,0
      - input: ref('int_links_reported')
        format: csv
        rows: |
          year,seller,buyer,reporter,value
          2001,1,2,1,900
          2002,1,2,1,80
          2003,1,2,1,300
          2001,1,3,1,101
          2001,1,4,1,100
          2001,24,1,1,900
          2001,26,1,1,5
      - input: ref('int_firm_numbers')
        format: csv
        rows: |
          firm_id,firm
          A,1
          Z,26
    expect:
      format: csv
      rows: |
        year,seller,buyer,rule,value_before,value_after
        2001,1,2,above sales,900,80
        2001,1,3,above sales in every year,101,100
