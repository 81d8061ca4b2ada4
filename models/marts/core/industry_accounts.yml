models:
  - name: industry_accounts
    description: >
      One row for each country, industry, year and variable of WIOD's socio-economic accounts or EU KLEMS.
    columns:
      - name: country
        description: ISO3 code.
      - name: industry
        description: The accounts' own code.
      - name: year
        description: Calendar year.
      - name: variable
        description: GO, II, VA, GO_PI, EMP and so on, in capitals.
      - name: value
        description: "As published: millions of national currency, thousands of people, or an index."
    data_tests:
      - grain:
          name: industry_accounts_grain
          arguments: {keys: [country, industry, year, variable]}
      - closes_the_ledger:
          name: industry_accounts_closes_the_wiod_accounts_ledger
          arguments: {source_name: wiod_accounts, value: '0'}
