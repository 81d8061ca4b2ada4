models:
  - name: firm_shocks
    description: >
      One row for each firm with a weight, in each year with market shocks. Huneeus (2020), eq. 2 to 4. A market
      without a shock adds 0.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: import_direct
        description: Import weights times the markets' import shocks.
      - name: import_upstream
        description: Upstream weights times the suppliers' direct import shocks.
      - name: import_downstream
        description: Downstream weights times the buyers' direct import shocks.
      - name: export_direct
        description: Export weights times the markets' export shocks.
      - name: export_upstream
        description: Upstream weights times the suppliers' direct export shocks.
      - name: export_downstream
        description: Downstream weights times the buyers' direct export shocks.
      - name: import_coverage
        description: The import weight that had a shock; 0 for a firm that did not import.
      - name: export_coverage
        description: The export weight that had a shock; 0 for a firm that did not export.
    data_tests:
      - grain:
          name: firm_shocks_grain
          arguments: {keys: [firm_id, year]}
      - expression_is_true:
          name: firm_shocks_coverage_is_a_share
          arguments: {expression: "import_coverage between 0 and 1 + 1e-9 and export_coverage between 0 and 1 + 1e-9"}
      - expression_is_true:
          name: firm_shocks_need_coverage
          arguments: {expression: "(import_coverage > 0 or import_direct = 0) and (export_coverage > 0 or export_direct = 0)"}
