models:
  - name: int_links
    description: >-
      Every reported link with its corrected value, and whether it is dropped because one of its ends is no firm. It
      stores `firm_links`.
    config:
      meta:
        grain: [year, seller, buyer]

unit_tests:
  - name: links_are_between_firms
    model: int_links
    description: >
      A and B are firms, N is not, and X has no accounts. No accounts cover 2002. The last correction of A to B stands.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          keep_unknown
          false
      - input: ref('int_firm_status')
        format: csv
        rows: |
          firm_id,year,is_firm
          A,2001,yes
          B,2001,yes
          N,2001,no
      - input: ref('int_links_inconsistent')
        format: csv
        rows: |
          year,seller,buyer,value_after
          2001,1,2,7
      - input: ref('int_links_without_outliers')
        format: csv
        rows: |
          year,seller,buyer,value
          2001,1,2,8
          2001,1,14,1
          2001,14,24,2
          2001,24,1,3
          2002,24,14,4
      - input: ref('int_firm_numbers')
        format: csv
        rows: |
          firm_id,firm
          A,1
          B,2
          N,14
    expect:
      format: csv
      rows: |
        year,seller,buyer,value,dropped_by
        2001,1,2,7,
        2001,1,14,1,not a firm
        2001,14,24,2,not a firm
        2001,24,1,3,not known to be a firm
        2002,24,14,4,
