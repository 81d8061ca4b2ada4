models:
  - name: int_market_totals
    description: >-
      World trade summed over a reporter's partners, with home's part taken out, in the codes that it was reported in.
      Dropped rows are summed apart, by their rule.
    config:
      meta:
        grain: [is_baci, flow, reporter, product, revision, year, month, dropped_by]

unit_tests:
  - name: home_is_left_out_of_each_market
    model: int_market_totals
    description: >
      USA has a world row: 100 less home's 20, and 50 kg less 10. DEU has none: its other partners sum to 70, of which
      30 has a quantity.
    given:
      - input: ref('int_world_trade_rows')
        format: csv
        rows: |
          reporter,partner_kind,value,quantity
          USA,world,100,50
          USA,home,20,10
          USA,other,7,1
          DEU,home,500,5
          DEU,other,30,6
          DEU,other,40,
          PER,world,9,3
          PER,home,9,3
    expect:
      format: csv
      rows: |
        reporter,value,priced_value,quantity,has_trade,has_price
        USA,80,80,40,true,true
        DEU,70,30,6,true,true
        PER,0,0,0,false,false
