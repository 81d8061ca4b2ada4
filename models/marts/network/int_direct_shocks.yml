unit_tests:
  - name: a_missing_shock_adds_nothing
    model: int_direct_shocks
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
    expect:
      format: csv
      rows: |
        firm_id,year,import_direct,export_direct,import_coverage,export_coverage
        A,2011,0.75,3,0.75,1
