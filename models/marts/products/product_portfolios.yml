models:
  - name: product_portfolios
    description: >
      One row for each firm and year in `firm_products`: its products, and their six transitions since the year
      before.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: industry
        description: The firm's last known industry, without points.
      - name: industry_group
        description: >
          The firm's last known industry in `production_panel`, which has `industry_digits` digits, or `unknown`.
      - name: arrival
        description: >
          `continuing` if the firm had products the year before, `gap` if it was alive earlier, `entry`, or `unknown`
          if the source lacks that year, if one of the two lacks months or exports, or if this one cannot show entry.
      - name: departure
        description: "Likewise for the year after: `continuing`, `gap`, `exit` or `unknown`."
      - name: revenue
        description: Sales of all products, at home and abroad.
      - name: products
        description: Products sold.
      - name: home_products
        description: Those sold only at home.
      - name: export_products
        description: Those exported.
      - name: is_exporter
        description: Whether it exports any.
      - name: home_products_before
        description: Products that were sold only at home the year before. Null unless `arrival` is `continuing`.
      - name: export_products_before
        description: Products that were exported the year before. Null unless `arrival` is `continuing`.
      - name: none_to_home
        description: Products that are new, and sold only at home. Null unless `arrival` is `continuing`.
      - name: home_to_export
        description: >
          Products that were sold only at home, and are now exported. Null unless `arrival` is `continuing`.
      - name: home_to_none
        description: Products that were sold only at home, and are dropped. Null unless `arrival` is `continuing`.
      - name: export_to_home
        description: >
          Products that were exported, and are now sold only at home. Null unless `arrival` is `continuing`.
      - name: none_to_export
        description: Products that are new, and exported. Null unless `arrival` is `continuing`.
      - name: export_to_none
        description: Products that were exported, and are dropped. Null unless `arrival` is `continuing`.
    data_tests:
      - grain:
          name: product_portfolios_grain
          arguments: {keys: [firm_id, year]}
      - expression_is_true:
          name: product_transitions_account_for_every_product
          arguments:
            expression: >
              arrival != 'continuing' or (home_products = home_products_before + none_to_home + export_to_home -
              home_to_export - home_to_none and export_products = export_products_before + none_to_export +
              home_to_export - export_to_home - export_to_none)
