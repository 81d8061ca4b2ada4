unit_tests:
  - name: partners_shocks_are_weighted_by_direction
    model: int_partner_shocks
    description: >
      C buys a quarter from A and the rest from a firm that does not trade. It sells half to B.
    given:
      - input: ref('int_yearly_shares')
        format: csv
        rows: |
          firm,year,partner,is_upstream,weight
          3,2011,1,true,0.25
          3,2011,24,true,0.75
          3,2012,1,true,1
          3,2011,2,false,0.5
      - input: ref('int_direct_shocks')
        format: csv
        rows: |
          firm_id,year,import_direct,export_direct
          A,2011,4,8
          B,2011,-2,6
      - input: ref('int_firm_numbers')
        format: csv
        rows: |
          firm_id,firm
          A,1
          B,2
          C,3
    expect:
      format: csv
      rows: |
        firm_id,import_upstream,import_downstream,export_upstream,export_downstream
        C,1,-1,2,3
