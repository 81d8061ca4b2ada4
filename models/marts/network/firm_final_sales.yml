models:
  - name: firm_final_sales
    description: >
      One row for each of `firm_degrees`: what the firm sells to final users at home, and its trade in the accounts'
      currency. The network model takes its targets from here.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: sales
        description: Its sales in `firm_panel`.
      - name: network_sales
        description: Its sales to other firms in `firm_links`.
      - name: imports
        description: Its imports in the accounts, or else those in customs times `customs_rate`.
      - name: exports
        description: Its exports in the accounts, or else those in customs times `customs_rate`.
      - name: final_sales
        description: >
          Sales less network sales and exports. Unknown exports count as 0. It is negative where the sources disagree.
    data_tests:
      - grain:
          name: firm_final_sales_grain
          arguments: {keys: [firm_id, year]}

unit_tests:
  - name: final_sales_are_what_is_left
    model: firm_final_sales
    description: >
      A's accounts give its exports, which stand. B's come from customs, at 2 to the dollar. C has none.
    given:
      - input: ref('firm_degrees')
        format: csv
        rows: |
          firm_id,year,network_sales,exports
          A,2010,30,99
          B,2010,30,5
          C,2010,30,
      - input: ref('firm_panel')
        format: csv
        rows: |
          firm_id,year,sales,exports
          A,2010,100,20
          B,2010,100,
          C,2010,100,
      - input: ref('network_settings')
        format: csv
        rows: |
          customs_rate
          2
    expect:
      format: csv
      rows: |
        firm_id,exports,final_sales
        A,20,50
        B,10,60
        C,,70
