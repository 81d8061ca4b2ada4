models:
  - name: int_world_trade_reports
    description: >-
      World trade as one country's exports or imports. A row of BACI is there twice: as its reporter's export, and as
      its partner's import.
    config:
      meta:
        grain: {rows_of: [stg_comtrade, "stg_comtrade where flow = 'both'"]}
