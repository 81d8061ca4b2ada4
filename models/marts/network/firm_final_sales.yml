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
        description: Its sales in `firms`.
      - name: network_sales
        description: Its sales to other firms in `firm_links`.
      - name: imports
        description: Its imports in the accounts, or else those in customs at the rate in `customs_rates`.
      - name: exports
        description: Its exports in the accounts, or else those in customs at the rate in `customs_rates`.
      - name: final_sales
        description: >
          Sales less network sales and exports. Unknown exports count as 0. It is negative where the sources disagree,
          and null where exports lack an exchange rate.
    data_tests:
      - grain:
          name: firm_final_sales_grain
          arguments: {keys: [firm_id, year]}

unit_tests:
  - name: final_sales_are_what_is_left
    model: firm_final_sales
    description: A's exports are known and B has none. C's are in customs, in a year without an exchange rate.
    given:
      - input: ref('int_converted_trade')
        format: csv
        rows: |
          firm_id,year,sales,network_sales,exports,exports_lack_rate
          A,2010,100,30,20,false
          B,2010,100,30,,false
          C,2010,100,30,,true
    expect:
      format: csv
      rows: |
        firm_id,exports,final_sales
        A,20,50
        B,,70
        C,,
