models:
  - name: long_differences
    description: >
      One row for each firm with weights: its changes from `long_start` to `long_end`. An id that fails the definition of
      a firm has none. `long_sample` tells how much of each shock is known. Huneeus (2020), tables 3 and 4.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: long_start
        description: The year that the changes start from.
      - name: long_end
        description: The year that they end in.
      - name: industry
        description: Its industry at the start.
      - name: sales_growth
        description: The change in log sales. It is null where it would be in `firm_growth`.
      - name: suppliers_growth
        description: The change in log suppliers. Null unless all are seen in both years.
      - name: buyers_growth
        description: The change in log buyers. Null unless all are seen in both years.
      - name: import_direct
        description: As `import_direct` in `firm_shocks`, from `long_market_shocks`. Null if none of its weights has a shock.
      - name: import_upstream
        description: As `import_upstream` in `firm_shocks`, from `long_market_shocks`. Null if none of its weights has a shock.
      - name: import_downstream
        description: As `import_downstream` in `firm_shocks`, from `long_market_shocks`. Null if none of its weights has a shock.
      - name: export_direct
        description: As `export_direct` in `firm_shocks`, from `long_market_shocks`. Null if none of its weights has a shock.
      - name: export_upstream
        description: As `export_upstream` in `firm_shocks`, from `long_market_shocks`. Null if none of its weights has a shock.
      - name: export_downstream
        description: As `export_downstream` in `firm_shocks`, from `long_market_shocks`. Null if none of its weights has a shock.
      - name: is_importer
        description: Whether it imports at the start, or has a direct import shock.
      - name: is_exporter
        description: The same for exports.
      - name: has_import_upstream
        description: Whether its upstream import shock is not 0.
      - name: has_import_downstream
        description: Whether its downstream import shock is not 0.
      - name: has_export_upstream
        description: Whether its upstream export shock is not 0.
      - name: has_export_downstream
        description: Whether its downstream export shock is not 0.
      - name: import_small
        description: >
          Its direct import shock if that is below the median absolute size of those that are not 0, and otherwise 0.
      - name: import_large
        description: The rest of its direct import shock.
      - name: export_small
        description: The same for its direct export shock.
      - name: export_large
        description: The rest of its direct export shock.
    data_tests:
      - grain:
          name: long_differences_grain
          arguments: {keys: [firm_id]}
