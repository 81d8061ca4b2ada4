models:
  - name: int_firm_shocks
    description: >-
      Each firm's direct, upstream and downstream shocks to imports and exports, at each distance, and the weight behind
      each that has a shock or none. It stores `firm_shocks` and `distant_shocks`.
    config:
      meta:
        grain: [firm_id, year, distance]

unit_tests:
  - name: a_missing_shock_adds_nothing
    model: int_firm_shocks
    description: >
      0.5 x 2 + 0.25 x -1, with a quarter of imports uncovered. The export shock of the same market is another one.
    given:
      - input: ref('yearly_trade_weights')
        format: csv
        rows: |
          firm_id,year,flow,country,product,weight
          A,2011,import,USA,1,0.5
          A,2011,import,CHN,1,0.25
          A,2011,import,PER,1,0.25
          A,2011,export,USA,1,1
      - input: ref('market_shocks')
        format: csv
        rows: |
          flow,country,product,year,shock
          import,USA,1,2011,2
          import,CHN,1,2011,-1
          export,USA,1,2011,3
          export,PER,1,2011,9
      - input: ref('int_firm_degrees')
        format: csv
        rows: |
          firm_id,year
          A,2010
      - input: ref('int_weight_years')
        format: csv
        rows: |
          year,weight_year
          2011,2010
      - input: ref('int_network_weights')
        rows: []
      - input: ref('stg_settings')
        rows: [{max_distance: 1}]
      - input: ref('int_firm_numbers')
        rows: []
    expect:
      format: csv
      rows: |
        firm_id,year,import_direct,export_direct,import_direct_known,export_direct_known,import_direct_missing
        A,2011,0.75,3,0.75,1,0.25

  - name: partners_shocks_are_weighted_by_direction
    model: int_firm_shocks
    description: >
      C buys a quarter from A and the rest from a firm that does not trade. It sells half to B. Every firm with a
      weight has a row in both years, with 0 where nothing reaches it.
    given:
      - input: ref('yearly_trade_weights')
        format: csv
        rows: |
          firm_id,year,flow,country,product,weight
          A,2011,import,USA,1,1
          A,2011,export,USA,1,1
          B,2011,import,CHN,1,1
          B,2011,export,CHN,1,1
      - input: ref('market_shocks')
        format: csv
        rows: |
          flow,country,product,year,shock
          import,USA,1,2011,4
          export,USA,1,2011,8
          import,CHN,1,2011,-2
          export,CHN,1,2011,6
      - input: ref('int_firm_degrees')
        format: csv
        rows: |
          firm_id,year
          A,2010
          B,2010
          C,2010
      - input: ref('int_weight_years')
        format: csv
        rows: |
          year,weight_year
          2011,2010
          2012,2009
          2013,2010
      - input: ref('int_network_weights')
        format: csv
        rows: |
          firm,weight_year,partner,is_upstream,weight
          3,2010,1,true,0.25
          3,2010,24,true,0.75
          3,2009,1,true,1
          3,2010,2,false,0.5
      - input: ref('stg_settings')
        rows: [{max_distance: 1}]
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
        firm_id,year,import_direct,import_upstream,import_downstream,export_upstream,export_downstream
        A,2011,4,0,0,0,0
        B,2011,-2,0,0,0,0
        C,2011,0,1,-1,2,3
        A,2013,0,0,0,0,0
        B,2013,0,0,0,0,0
        C,2013,0,0,0,0,0
