models:
  - name: spillover_candidates
    description: >
      The firm-years that pass the sample rules up to outliers, with the variables of Merlevede and Theodorakopoulos
      (2021).
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: country
        description: ISO3.
      - name: sector
        description: Its sector in the input-output tables.
      - name: currency
        description: As in `production_panel`.
      - name: is_deflated
        description: False where amounts are at current prices.
      - name: log_sales
        description: Real sales.
      - name: log_capital
        description: Real capital.
      - name: log_labour
        description: Employment.
      - name: log_materials
        description: Real materials.
      - name: log_material_share
        description: Materials over sales, at current prices.
      - name: log_sector_sales
        description: >
          The output of its country's sector: the demand shifter under CES. From `wiod`'s accounts (`GO_QI`) if they
          have it in any year, and otherwise the sum of real sales in this mart.
      - name: sub_dom
        description: It holds over `stake_above` per cent of a firm in its own country.
      - name: sub_for
        description: It holds that much of a foreign firm.
      - name: shh_dom
        description: An owner in its own country holds that much of it.
      - name: shh_for
        description: A foreign owner does.
      - name: is_small
        description: >
          Its mean employment is under `small_employment`, and its mean sales in euros are at most `small_sales`. Null
          if that needs an exchange rate that is not loaded.
      - name: is_ceec
        description: Its country is in `ceec_countries`.
      - name: in_sample
        description: It is in `spillover_sample`.
      - name: in_lenient_sample
        description: It would be, at `lenient_bacon_level`.
    data_tests:
      - grain:
          name: spillover_candidates_grain
          arguments: {keys: [firm_id, year]}
