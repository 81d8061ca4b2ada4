models:
  - name: int_world_trade_rows
    description: >-
      Each report of world trade with the first rule that it fails, and whether its partner is the world, home or
      another country. What passes counts each flow once.
    config:
      meta:
        grain: {rows_of: [int_world_trade_reports]}
