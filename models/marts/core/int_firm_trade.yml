models:
  - name: int_firm_trade
    description: Each firm's kept customs totals, converted to the study's HS revision. It stores `firm_trade`.
    config:
      meta:
        grain: [firm_id, year, flow, country, product]
