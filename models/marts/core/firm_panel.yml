models:
  - name: firm_panel
    description: >
      One row for each firm and year, from `firms` and `amadeus`. Where both have it, the row of `firms` stands.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: country
        description: ISO3 code.
      - name: industry
        description: The code that the file gives, as text.
      - name: region
        description: The code or name that the file gives.
      - name: sales
        description: Sales or operating revenue, in whole currency units.
      - name: employment
        description: Employees.
      - name: wage_bill
        description: Costs of employees, in whole currency units.
      - name: materials
        description: Costs of materials, in whole currency units.
      - name: capital
        description: Fixed assets, tangible where the file tells, in whole currency units.
      - name: value_added
        description: Value added, in whole currency units.
      - name: exports
        description: Exports, in whole currency units.
      - name: imports
        description: Imports, in whole currency units.
      - name: currency
        description: The currency of the amounts, where the file or the setting `currency` says. None is converted here.
      - name: source
        description: "`firms` or `amadeus`."
    data_tests:
      - grain:
          name: firm_panel_grain
          arguments: {keys: [firm_id, year]}
      - closes_the_ledger:
          name: firm_panel_closes_the_firms_ledger
          arguments: {source_name: firms, value: sales, condition: "source = 'firms'"}
      - closes_the_ledger:
          name: firm_panel_closes_the_amadeus_ledger
          arguments: {source_name: amadeus, value: sales, condition: "source = 'amadeus'"}

unit_tests:
  - name: firm_panel_completes_amadeus_rows_only
    model: firm_panel
    description: >
      An Amadeus id gives the country, and the side file the industry. An id in `firms` means nothing.
    given:
      - input: ref('int_firm_accounts')
        format: csv
        rows: |
          firm_id,year,source,country,industry,sales
          DE1,2010,amadeus,,,5
          DE2,2010,amadeus,AUT,1011,6
          DE3,2010,firms,,,7
      - input: ref('countries')
        format: csv
        rows: |
          country,iso2
          DEU,DE
      - input: ref('int_amadeus_industries')
        format: csv
        rows: |
          firm_id,industry,dropped_by
          DE1,2910,
          DE1,9999,firm is in another row
          DE2,2910,
          DE3,2910,
    expect:
      format: csv
      rows: |
        firm_id,country,industry,sales
        DE1,DEU,2910,5
        DE2,AUT,1011,6
        DE3,,,7
