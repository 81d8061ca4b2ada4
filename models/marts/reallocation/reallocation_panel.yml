models:
  - name: reallocation_panel
    description: >
      One row for each active firm and year, with what the analysis `reallocation` needs. Money is as in
      `real_accounts`. A log is null unless its amount is positive.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: country
        description: The firm's last known country; without one `home`, or else ZZZ.
      - name: industry
        description: The firm's last known industry, without points.
      - name: industry_group
        description: >
          The firm's last known industry in `production_panel`, which has `industry_digits` digits, or `unknown`.
      - name: is_kept
        description: False in every year for a firm whose value added or capital is ever zero or less.
      - name: currency
        description: As in `firm_panel`, or as in `production_panel` where a country's accounts are in several.
      - name: is_deflated
        description: As in `real_accounts`.
      - name: labour_input
        description: "What measures labour in this country: `wage_bill` or `employment`."
      - name: value_added
        description: "As in `real_accounts`: sales less materials where the file has none."
      - name: nominal_value_added
        description: The same at current prices.
      - name: employment
        description: Employees.
      - name: sampling_weight
        description: The firm's latest weight up to this year, or else its first.
      - name: log_value_added
        description: Log value added.
      - name: log_labour
        description: Log of the labour input.
      - name: log_capital
        description: Log capital.
      - name: log_materials
        description: Log materials.
      - name: log_employment
        description: Log employees.
      - name: log_profits
        description: Log of value added less the wage bill.
      - name: log_labour_share
        description: Log of the wage bill over value added, at current prices.
      - name: size_class
        description: "By employees: 0-9, 10-19, 20-49, 50-249 or 250+."
      - name: is_importer
        description: Whether the accounts show imports. Null where they are missing.
      - name: sales_growth
        description: The change in log sales from the year before, in the same source and currency.
      - name: is_exit
        description: As in `firm_turnover`.
      - name: labour_growth
        description: >
          The change in employees to the next year, over their mean in both years: -2 for an exit, and null before a
          gap or where `is_exit` is.
    data_tests:
      - grain:
          name: reallocation_panel_grain
          arguments: {keys: [firm_id, year]}
