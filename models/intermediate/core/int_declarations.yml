models:
  - name: int_declarations
    description: Each declaration with its tax turned into value, its credit notes, and the first rule that it fails.
    config:
      meta:
        grain: {rows_of: [stg_firm_to_firm]}

unit_tests:
  - name: tax_becomes_value
    model: int_declarations
    description: >
      At 25%, A's tax of 5 is a value of 20, and its credit note is tax too. B gives a value, which stays.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          vat_rate,tax_to_value,credit_notes
          0.25,true,true
      - input: ref('stg_firm_to_firm')
        format: csv
        rows: |
          file_id,seller_id,value,tax,credit_notes
          1,A,,5,1
          2,B,7,,1
      - {input: ref('stg_excluded_firms'), rows: []}
      - {input: ref('stg_excluded_links'), rows: []}
    expect:
      format: csv
      rows: |
        seller_id,gross,credited
        A,20,4
        B,7,1

  - name: tax_can_stay_tax
    model: int_declarations
    description: >
      The same rows, with `tax_to_value = false`.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          vat_rate,tax_to_value,credit_notes
          0.25,false,true
      - input: ref('stg_firm_to_firm')
        format: csv
        rows: |
          file_id,seller_id,value,tax,credit_notes
          1,A,,5,1
          2,B,7,,1
      - {input: ref('stg_excluded_firms'), rows: []}
      - {input: ref('stg_excluded_links'), rows: []}
    expect:
      format: csv
      rows: |
        seller_id,gross,credited
        A,5,1
        B,7,1

  - name: a_report_names_two_firms_and_a_value
    model: int_declarations
    description: >
      Only A's report for B passes.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          credit_notes,two_sided
          true,true
      - input: ref('stg_firm_to_firm')
        format: csv
        rows: |
          year,seller_id,buyer_id,is_from_buyer,value,credit_notes
          2010,A,B,false,60,30
          2010,G,G,false,8,
          2010,A,,false,1,
          2010,E,F,true,,
      - {input: ref('stg_excluded_firms'), rows: []}
      - {input: ref('stg_excluded_links'), rows: []}
    expect:
      format: csv
      rows: |
        seller_id,gross,credited,dropped_by
        A,60,30,
        G,8,0,self-link
        A,1,0,"no year, seller or buyer"
        E,0,0,no value

  - name: credit_notes_and_buyers_reports_can_be_left_out
    model: int_declarations
    description: >
      With both switched off, A's 60 stays whole and B's report is dropped.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          credit_notes,two_sided
          false,false
      - input: ref('stg_firm_to_firm')
        format: csv
        rows: |
          year,seller_id,buyer_id,is_from_buyer,value,credit_notes
          2010,A,B,false,60,30
          2010,A,B,true,120,
      - {input: ref('stg_excluded_firms'), rows: []}
      - {input: ref('stg_excluded_links'), rows: []}
    expect:
      format: csv
      rows: |
        gross,credited,dropped_by
        60,0,
        120,0,reported by the buyer
