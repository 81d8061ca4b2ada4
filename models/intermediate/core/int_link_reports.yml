models:
  - name: int_link_reports
    description: >-
      What the seller and the buyer each reported for a pair in a year, net of credit notes, and whether each sum is
      positive.
    config:
      meta:
        grain: [year, seller, buyer]

unit_tests:
  - name: reports_are_summed_for_each_side
    model: int_link_reports
    description: >
      A reports 60 twice, less a credit note of 30. B's 120 has none. C's rows cancel but for rounding.
    given:
      - input: ref('int_declarations')
        format: csv
        rows: |
          year,seller_id,buyer_id,is_from_buyer,gross,credited,dropped_by
          2010,A,B,false,60,0,
          2010,A,B,false,60,30,
          2010,A,B,true,120,0,
          2010,A,A,false,8,0,self-link
          2010,C,D,false,0.1,0,
          2010,C,D,false,0.2,0.3,
      - input: ref('int_firm_numbers')
        format: csv
        rows: |
          firm_id,firm
          A,1
          B,2
          C,3
          D,4
    expect:
      format: csv
      rows: |
        seller,buyer,reports,seller_counts,buyer_counts,seller_credit,by_buyer
        1,2,3,true,true,30,120
        3,4,2,false,false,0.3,
