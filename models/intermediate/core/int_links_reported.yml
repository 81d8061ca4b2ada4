models:
  - name: int_links_reported
    description: >-
      One value for each pair and year that either side reports with a positive sum, with its reporter and the other
      side's value.
    config:
      meta:
        grain: [year, seller, buyer]

unit_tests:
  - name: the_sellers_report_stands
    model: int_links_reported
    description: >
      Both report A to B, so the seller's 90 stands. C's sum for D is not positive, so the buyer's 7 does.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          prefer
          seller
      - input: ref('int_link_reports')
        format: csv
        rows: |
          year,seller,buyer,by_seller,by_buyer,seller_counts,buyer_counts
          2010,1,2,90,120,true,true
          2010,3,4,-5,7,false,true
          2010,5,6,-1,,false,false
    expect:
      format: csv
      rows: |
        seller,reporter,value,other_value
        1,1,90,120
        3,4,7,

  - name: the_buyers_report_can_stand
    model: int_links_reported
    description: >
      The same rows, with `prefer = "buyer"`.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          prefer
          buyer
      - input: ref('int_link_reports')
        format: csv
        rows: |
          year,seller,buyer,by_seller,by_buyer,seller_counts,buyer_counts
          2010,1,2,90,120,true,true
          2010,3,4,-5,7,false,true
          2010,5,6,-1,,false,false
    expect:
      format: csv
      rows: |
        seller,reporter,value,other_value
        1,2,120,90
        3,4,7,
