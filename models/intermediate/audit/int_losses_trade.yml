models:
  - name: int_losses_trade
    description: The rows and value that each rule takes or touches in customs and in world trade.
    config:
      meta:
        grain: [source, rule]
