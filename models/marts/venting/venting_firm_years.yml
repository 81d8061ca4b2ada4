models:
  - name: venting_firm_years
    description: >
      One row for each home firm in `venting_sectors` and each of its years in the boom and the bust.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: period
        description: Either `boom` or `bust`.
      - name: sector
        description: The first `sector_digits` characters of the firm's industry in its last year of the boom.
      - name: region
        description: The firm's region, from `firm_variables` or else from its accounts.
      - name: sales
        description: Total sales.
      - name: domestic_sales
        description: Sales less exports.
      - name: exports
        description: From the accounts, or else from a whole year of customs at the rate in `customs_rates`.
      - name: employment
        description: As in `firm_panel`.
      - name: wage_bill
        description: As in `firm_panel`.
      - name: materials
        description: As in `firm_panel`.
      - name: capital
        description: As in `firm_panel`.
      - name: value_added
        description: As in `firm_panel`, or else sales less materials.
      - name: left_out
        description: Why the year is in no mean or panel. Null if it is used.
    data_tests:
      - grain:
          name: venting_firm_years_grain
          arguments: {keys: [firm_id, year]}
