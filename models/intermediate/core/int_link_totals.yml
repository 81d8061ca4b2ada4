models:
  - name: int_link_totals
    description: >-
      Each firm's number of suppliers and its purchases (upstream), or its number of buyers and its sales (downstream),
      in the cleaned links.
    config:
      meta:
        grain: [firm, year, direction]

unit_tests:
  - name: links_count_for_both_ends
    model: int_link_totals
    description: >
      Firm 1 buys from firms 2 and 3.
    given:
      - input: ref('int_links_kept')
        format: csv
        rows: |
          buyer,year,seller,value
          1,2001,2,3
          1,2001,3,1
          1,2002,2,5
          1,2003,2,2
          1,2003,3,6
          1,2005,2,1
    expect:
      format: csv
      rows: |
        firm,direction,year,links,value
        1,upstream,2001,2,4
        1,upstream,2002,1,5
        1,upstream,2003,2,8
        1,upstream,2005,1,1
        2,downstream,2001,1,3
        2,downstream,2002,1,5
        2,downstream,2003,1,2
        2,downstream,2005,1,1
        3,downstream,2001,1,1
        3,downstream,2003,1,6
