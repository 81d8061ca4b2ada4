models:
  - name: int_market_changes
    description: >-
      Each market's log change from the year before, not yet clipped: in its export price for home's imports, and in its
      imports for home's exports.
    config:
      meta:
        grain: [flow, country, product, year]

unit_tests:
  - name: changes_compare_like_with_like
    model: int_market_changes
    description: >
      The price of imports doubles, and the demand for exports halves. A gap in years, other months or another series
      gives no change.
    given:
      - input: ref('int_market_levels')
        format: csv
        rows: |
          is_baci,flow,country,product,year,months,level
          false,import,USA,1,2010,4095,2
          false,import,USA,1,2011,4095,4
          false,export,USA,1,2010,4095,8
          false,export,USA,1,2011,4095,4
          false,export,USA,1,2013,4095,4
          false,export,USA,1,2014,63,2
          true,import,USA,1,2012,4095,7
    expect:
      format: csv
      rows: |
        flow,year,change
        import,2011,0.6931471805599453
        export,2011,-0.6931471805599453
