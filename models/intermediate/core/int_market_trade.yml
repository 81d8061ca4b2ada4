models:
  - name: int_market_trade
    description: Yearly trade of each market with everyone but home.
    data_tests:
      - closes_the_ledger:
          name: int_market_trade_closes_the_comtrade_ledger
          arguments: {source_name: comtrade}
