models:
  - name: production_panel
    description: >
      `real_accounts` in logs, as production functions take them. A log is null unless its amount is positive.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: source
        description: "`firms` or `amadeus`."
      - name: country
        description: As in `real_accounts`.
      - name: industry
        description: The first `industry_digits` digits of its code; `all` if that setting is 0, or no firm has a code.
      - name: currency
        description: The common currency of the source, or else, without an exchange rate, as in `firm_panel`.
      - name: log_sales
        description: Real sales.
      - name: log_value_added
        description: Real value added.
      - name: log_capital
        description: Real capital.
      - name: log_labour
        description: Employment.
      - name: log_materials
        description: Real materials.
      - name: log_investment
        description: Next year's capital, less what `depreciation` leaves of this year's.
      - name: log_material_share
        description: Materials over sales, at current prices.
      - name: is_deflated
        description: As in `real_accounts`.
    data_tests:
      - grain:
          name: production_panel_grain
          arguments: {keys: [firm_id, year]}
