models:
  - name: int_network_weights
    description: >-
      Each partner's share of a firm's purchases or sales, by firms' numbers. It stores `network_weights` and
      `yearly_network_weights`.
    config:
      meta:
        grain: [firm, weight_year, is_upstream, partner]

unit_tests:
  - name: network_weights_face_both_ways
    model: int_network_weights
    description: >
      C buys 10 from A and 70 from B. A sells 10 to C and 30 to B. No shock is weighed by 2011.
    given:
      - input: ref('int_partners')
        format: csv
        rows: |
          year,firm,is_upstream,partner,value
          2010,3,true,1,10
          2010,3,true,2,70
          2010,1,false,3,10
          2010,1,false,2,30
          2011,3,false,1,99
      - input: ref('int_link_totals')
        format: csv
        rows: |
          year,firm,direction,value
          2010,3,upstream,80
          2010,1,downstream,40
          2011,3,downstream,99
      - input: ref('int_weight_years')
        rows: []
      - input: ref('study_settings')
        rows: [{base_year: 2010}]
    expect:
      format: csv
      rows: |
        firm,partner,is_upstream,weight
        3,1,true,0.125
        3,2,true,0.875
        1,3,false,0.25
        1,2,false,0.75
