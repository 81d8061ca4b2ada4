models:
  - name: int_placed_accounts
    description: "`firm_panel` with each firm's input-output sector. A firm without a country is placed at home."
    config:
      meta:
        grain: [firm_id, year]
