models:
  - name: int_links_outlying
    description: Small firms' huge and unusual reports, with the value that replaces each.
    config:
      meta:
        grain: [year, seller, buyer]

unit_tests:
  - name: a_small_firms_huge_report_is_an_outlier
    model: int_links_outlying
    description: >
      A's purchase of 1000 is 1.78 deviations above its mean, and becomes its next highest. B is not small, C's report
      is not above the threshold, and D's is not unusual.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          outliers,outlier_z,outlier_employment
          true,1.5,200
      - input: ref('int_outlier_values')
        format: csv
        rows: |
          year,threshold
          2005,500
      - input: ref('int_register')
        format: csv
        rows: |
          firm_id,year,employment
          A,2005,199
          B,2005,200
          C,2005,10
          D,2005,10
      - input: ref('int_links_capped')
        format: csv
        rows: |
          year,seller,buyer,reporter,value
          2001,24,1,1,1
          2002,24,1,1,1
          2003,24,1,1,1
          2004,24,1,1,2
          2005,24,1,1,1000
          2001,2,24,2,1
          2002,2,24,2,1
          2003,2,24,2,1
          2004,2,24,2,2
          2005,2,24,2,1000
          2001,3,24,3,1
          2002,3,24,3,1
          2003,3,24,3,1
          2004,3,24,3,2
          2005,3,24,3,500
          2001,4,24,4,990
          2002,4,24,4,1
          2003,4,24,4,990
          2004,4,24,4,1
          2005,4,24,4,1000
      - input: ref('int_firm_numbers')
        format: csv
        rows: |
          firm_id,firm
          A,1
          B,2
          C,3
          D,4
    expect:
      format: csv
      rows: |
        year,seller,buyer,rule,value_before,value_after
        2005,24,1,outlier,1000,2
