models:
  - name: int_market_trade
    description: Each market's yearly value and unit value of trade with everyone but home, in the study's HS revision.
    config:
      meta:
        grain: [is_baci, flow, country, product, year]
    data_tests:
      - closes_the_ledger:
          name: int_market_trade_closes_the_comtrade_ledger
          arguments: {source_name: comtrade}
