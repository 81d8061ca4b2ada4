models:
  - name: shock_terms
    description: >
      One row for each of `firm_shocks`: the controls of Huneeus (2020), eq. 4 and 5, and the small and large shocks of
      his eq. 6.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: is_importer
        description: >
          Whether it imports that year. In a year without such customs, whether it has a direct import shock.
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
          name: shock_terms_grain
          arguments: {keys: [firm_id, year]}
      - expression_is_true:
          name: shock_terms_are_small_or_large
          arguments: {expression: "import_small * import_large = 0 and export_small * export_large = 0"}
