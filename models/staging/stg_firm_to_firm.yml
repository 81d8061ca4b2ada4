unit_tests:
  - name: tax_becomes_value
    model: stg_firm_to_firm
    description: >
      At 25%, A's tax of 5 is a value of 20, and its credit note is tax too. B gives a value, which stays.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          vat_rate,tax_to_value
          0.25,true
      - input: source('raw', 'files')
        rows: []
      - input: source('raw', 'firm_to_firm')
        format: csv
        rows: |
          file_id,seller_id,value,tax,credit_notes
          1,A,,5,1
          2,B,7,,1
    expect:
      format: csv
      rows: |
        seller_id,value,credit_notes
        A,20,4
        B,7,1

  - name: tax_can_stay_tax
    model: stg_firm_to_firm
    description: >
      The same rows, with `tax_to_value = false`.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          vat_rate,tax_to_value
          0.25,false
      - input: source('raw', 'files')
        rows: []
      - input: source('raw', 'firm_to_firm')
        format: csv
        rows: |
          file_id,seller_id,value,tax,credit_notes
          1,A,,5,1
          2,B,7,,1
    expect:
      format: csv
      rows: |
        seller_id,value,credit_notes
        A,5,1
        B,7,1
