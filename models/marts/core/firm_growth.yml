models:
  - name: firm_growth
    description: >
      One row for each row of `firm_panel`, with its change from the calendar year before.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: sales_growth
        description: >
          Log change of sales. Null unless both years have positive sales of twelve months, from one source, both
          consolidated or neither, and in one currency or with an exchange rate.
    data_tests:
      - grain:
          name: firm_growth_grain
          arguments: {keys: [firm_id, year]}

unit_tests:
  - name: growth_follows_calendar_years
    model: firm_growth
    description: >
      Sales double in 2011. 2013 follows a gap, 2014 a change of currency, 2015 has no sales, and 2017's
      accounts are of 18 months.
    given:
      - input: ref('int_firm_accounts')
        format: csv
        rows: |
          firm_id,year,sales,source,currency,months
          A,2010,4,firms,EUR,
          A,2011,8,firms,EUR,12
          A,2013,9,firms,EUR,
          A,2014,9,firms,USD,
          A,2015,0,firms,USD,
          A,2016,2,firms,USD,
          A,2017,3,firms,USD,18
          A,2018,2,firms,USD,12
      - input: ref('int_conversions')
        rows: []
    expect:
      format: csv
      rows: |
        year,sales_growth
        2010,
        2011,0.6931471805599453
        2013,
        2014,
        2015,
        2016,
        2017,
        2018,
