models:
  - name: study_long_shocks
    description: One row for each [[shock]] and firm with a weight, for the change between two end years.
    config:
      meta:
        grain: [shock, firm_id]
    columns:
      - name: shock
        description: The `name` of the [[shock]].
      - name: firm_id
        description: The firm, as text.
      - name: long_start
        description: The year from which the long change is taken.
      - name: long_end
        description: The year in which the long change ends.
      - name: direct
        description: The firm's shares times the units' shocks.
      - name: upstream
        description: Upstream weights times the suppliers' direct shocks.
      - name: downstream
        description: Downstream weights times the buyers' direct shocks.
      - name: coverage
        description: >-
          The firm's share in units that have a shock; 0 for a firm that has no share, as one that did not trade.
