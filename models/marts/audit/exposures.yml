exposures:
  - name: report
    type: dashboard
    description: What `tradewake report` reads, beside the stored results.
    owner: {name: tradewake}
    depends_on:
      - ref('firm_panel')
      - ref('firm_shocks')
      - ref('market_match')
      - ref('market_shocks')
      - ref('sample_ledger')
      - ref('study_settings')
      - ref('supply_chain_proxies')
      - ref('trade_weights')
      - ref('unmatched_codes')

  - name: release
    type: application
    description: What `tradewake release` reads, beside the stored results.
    owner: {name: tradewake}
    depends_on:
      - ref('customs_markets')
      - ref('firm_links')
      - ref('firm_panel')
      - ref('firm_shocks')
      - ref('firm_trade')
      - ref('ledger_firms')
      - ref('market_match')
      - ref('market_shocks')
      - ref('sample_ledger')
      - ref('study_settings')
      - ref('supply_chain_proxies')
      - ref('trade_weights')
      - ref('unmatched_codes')
