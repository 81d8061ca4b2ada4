models:
  - name: int_links_inconsistent
    description: The spikes in long relationships, with the value that replaces each.
    config:
      meta:
        grain: [year, seller, buyer]

unit_tests:
  - name: a_spike_in_a_stable_link_is_lowered
    model: int_links_inconsistent
    description: >
      The z-score of A's 1000 is 2.67. Among eight years C's is 2.47, and stays. So does E's dip.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          time_consistency,time_z,stable_years
          true,2.58,5
      - input: ref('int_links_reported')
        format: csv
        rows: &links |
          year,seller,buyer,value
          2001,1,2,10
          2002,1,2,10
          2003,1,2,10
          2004,1,2,10
          2005,1,2,10
          2006,1,2,10
          2007,1,2,10
          2008,1,2,11
          2009,1,2,1000
          2001,3,4,10
          2002,3,4,10
          2003,3,4,10
          2004,3,4,10
          2005,3,4,10
          2006,3,4,10
          2007,3,4,10
          2008,3,4,1000
          2001,5,6,10
          2002,5,6,10
          2003,5,6,10
          2004,5,6,10
          2005,5,6,10
          2006,5,6,10
          2007,5,6,10
          2008,5,6,10
          2009,5,6,0.1
      - input: ref('int_links_without_outliers')
        format: csv
        rows: *links
      - input: ref('int_filers')
        rows: [{year: 2001}, {year: 2002}, {year: 2003}, {year: 2004},
          {year: 2005}, {year: 2006}, {year: 2007}, {year: 2008}, {year: 2009}]
    expect:
      format: csv
      rows: |
        year,seller,buyer,rule,value_before,value_after
        2009,1,2,inconsistent over time,1000,11
