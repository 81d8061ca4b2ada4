models:
  - name: country_panel
    description: >
      One row for each country and year with any series in `macro`. Groups of countries and forecasts are left out. Real
      series keep their publisher's unit and base year, so compare them over time, not across countries.
    columns:
      - name: country
        description: ISO3 code.
      - name: year
        description: Calendar year.
      - name: region
        description: The WDI's code for the country's region.
      - name: is_advanced
        description: By the variable `advanced`, or else the setting `advanced_economies`.
      - name: population
        description: People.
      - name: gdp_usd
        description: GDP in current dollars.
      - name: financial_account
        description: In current dollars, and positive when capital flows in, whatever the publisher's sign.
      - name: current_account
        description: The balance in current dollars, as given or from its share of GDP.
      - name: flow_measure
        description: "`financial_account` or `current_account`: what `net_inflows` is in all years of this country."
      - name: net_inflows
        description: The financial account, or else the current account's deficit.
      - name: inflow_change
        description: The change in net inflows from the calendar year before.
      - name: inflow_z
        description: That change less the mean of its rolling window, in standard deviations. Null in a thin window.
      - name: tfp
        description: Total factor productivity, as a level or an index.
      - name: output
        description: Real GDP.
      - name: real_gdp_pc
        description: Real GDP per head.
      - name: consumption
        description: Real private consumption.
      - name: employment
        description: People employed.
      - name: exports
        description: Real exports.
      - name: imports
        description: Real imports.
      - name: manufacturing
        description: Real manufacturing output.
      - name: current_account_pct
        description: The current account's balance, in per cent of GDP.
      - name: trade_balance_pct
        description: The trade balance, in per cent of GDP.
      - name: rer
        description: An index of the real exchange rate.
      - name: unemployment_pct
        description: Unemployment, in per cent of the labour force.
      - name: construction_pct
        description: Construction's value added, in per cent of GDP.
      - name: risk_premium
        description: The sovereign spread, as given.
      - name: tobins_q
        description: Listed firms' median Tobin's Q, as given.
      - name: output_growth
        description: Growth of real GDP, in per cent.
      - name: real_gdp_pc_growth
        description: Growth of real GDP per head, in per cent.
      - name: world_growth
        description: Growth of the world's real GDP, in per cent.
      - name: regional_growth
        description: Growth of the region's real GDP, in per cent.
      - name: regime
        description: "`currency_union`, `hard_peg`, `soft_peg` or `floating`."
      - name: regime_basis
        description: "`own`, `fine` or `coarse`: the classification behind `regime`."
      - name: fine_regime
        description: Ilzetzki, Reinhart and Rogoff's fine code, 1 to 15.
      - name: coarse_regime
        description: Their coarse code, 1 to 6.
      - name: ks_peg
        description: 1 for a peg in Klein and Shambaugh's classification, else 0.
      - name: banking_crisis
        description: 1 in a year of banking crisis.
      - name: currency_crisis
        description: 1 in a year of currency crisis.
    data_tests:
      - grain:
          name: country_panel_grain
          arguments: {keys: [country, year]}
