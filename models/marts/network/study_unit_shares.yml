models:
  - name: study_unit_shares
    description: One row for each [[shock]], year of weights, firm and unit in which the firm has a share.
    config:
      meta:
        grain: [shock, weight_year, firm_id, code, place]
    columns:
      - name: shock
        description: The `name` of the [[shock]].
      - name: weight_year
        description: The year of the weights.
      - name: firm_id
        description: The firm, as text.
      - name: code
        description: The product, industry or firm, as `code_key` says; null if the shock has no such key.
      - name: place
        description: >-
          The country or region, as `place_key` says; null for all countries that have no row of their own, or if the
          shock has no such key.
      - name: share
        description: The market's share of the firm's imports or exports, or 1 in its own industry, region or id.
