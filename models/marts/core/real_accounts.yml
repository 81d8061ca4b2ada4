models:
  - name: real_accounts
    description: >
      `firm_panel` at constant prices. A country without any deflator keeps current prices. In any other, an amount
      without its index is null. An amount in a foreign currency is also at the price year's exchange rate, if rates
      are loaded.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: source
        description: "`firms` or `amadeus`."
      - name: country
        description: ISO3; `home` where the accounts give none.
      - name: industry
        description: As in `firm_panel`.
      - name: sector
        description: Its sector in the input-output tables.
      - name: currency
        description: As in `firm_panel`.
      - name: sales
        description: Over the output index.
      - name: value_added
        description: Over its index. Where the accounts give none, real sales less real materials.
      - name: materials
        description: Over their index.
      - name: capital
        description: Over its index.
      - name: wage_bill
        description: Over the output index.
      - name: employment
        description: As in `firm_panel`.
      - name: material_share
        description: Materials over sales, at current prices.
      - name: is_deflated
        description: False where the amounts are at current prices.
    data_tests:
      - grain:
          name: real_accounts_grain
          arguments: {keys: [firm_id, year]}
