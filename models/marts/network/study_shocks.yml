models:
  - name: study_shocks
    description: >-
      One row for each [[shock]], firm with a weight, and year in which the shock's table gives a change. A unit
      without a shock adds 0.
    columns:
      - name: shock
        description: The `name` of the [[shock]].
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: direct
        description: The firm's shares times the units' shocks.
      - name: upstream
        description: Upstream weights times the suppliers' direct shocks.
      - name: downstream
        description: Downstream weights times the buyers' direct shocks.
      - name: coverage
        description: >-
          The firm's share in units that have a shock; 0 for a firm that has no share, as one that did not trade.
    data_tests:
      - grain:
          name: study_shocks_grain
          arguments: {keys: [shock, firm_id, year]}
