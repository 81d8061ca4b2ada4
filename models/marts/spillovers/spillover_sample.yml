models:
  - name: spillover_sample
    description: >
      The estimation sample of Merlevede and Theodorakopoulos (2021): one row for each firm and year, with that year's
      proxies.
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
      - name: down_im
        description: Its customers' imports of its product.
      - name: up_im
        description: Its suppliers' imports.
      - name: down_ex
        description: Its customers' exports.
      - name: up_ex
        description: Its suppliers' exports to its own industry abroad.
      - name: im
        description: Its own imports of inputs.
      - name: ex
        description: Its own exports of inputs.
    data_tests:
      - grain:
          name: spillover_sample_grain
          arguments: {keys: [firm_id, year]}
