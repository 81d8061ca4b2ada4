unit_tests:
  - name: links_survive_and_are_created
    model: int_link_dynamics
    description: >
      The same links, as rates.
    given:
      - input: ref('int_link_totals')
        format: csv
        rows: |
          firm,side,year,ties,value,lasting_ties,lasting_value,next_value
          1,upstream,2001,2,4,1,3,5
          1,upstream,2002,1,5,1,5,2
          1,upstream,2003,2,8,0,0,0
          1,upstream,2005,1,1,0,0,0
          2,downstream,2001,1,3,1,3,5
          2,downstream,2002,1,5,1,5,2
          2,downstream,2003,1,2,0,0,0
          2,downstream,2005,1,1,0,0,0
          3,downstream,2001,1,1,0,0,0
          3,downstream,2003,1,6,0,0,0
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
        firm_id,direction,year,links,survival,creation,value_survival,value_creation
        A,upstream,2001,2,0.5,,0.75,
        A,upstream,2002,1,1,0,1,0
        A,upstream,2003,2,,0.5,,0.75
        A,upstream,2005,1,,,,
        B,downstream,2001,1,1,,1,
        B,downstream,2002,1,1,0,1,0
        B,downstream,2003,1,,0,,0
        B,downstream,2005,1,,,,
        C,downstream,2001,1,0,,0,
        C,downstream,2003,1,,1,,1
