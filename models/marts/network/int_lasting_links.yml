models:
  - name: int_lasting_links
    description: >-
      How many of each firm's links are still there a year later, and their value in both years. A firm with none has no
      row.
    config:
      meta:
        grain: [firm, year, direction]

unit_tests:
  - name: links_last_into_the_next_year
    model: int_lasting_links
    description: >
      Of firm 1's suppliers in 2001, firm 2 stays and firm 3 leaves, to come back in 2003 as new. The study lacks
      2004.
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
        firm,direction,year,links,value,next_value
        1,upstream,2001,1,3,5
        1,upstream,2002,1,5,2
        2,downstream,2001,1,3,5
        2,downstream,2002,1,5,2
