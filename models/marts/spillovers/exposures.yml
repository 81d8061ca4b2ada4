exposures:
  - name: productivity
    type: analysis
    description: What `tradewake estimate STUDY productivity` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('firm_lives')
      - ref('firm_panel')
      - ref('firm_turnover')
      - ref('national_rates')
      - ref('production_panel')
      - ref('study_settings')
      - ref('turnover_checks')

  - name: spillovers
    type: analysis
    description: What `tradewake estimate STUDY spillovers` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('firm_panel')
      - ref('ledger_firms')
      - ref('national_rates')
      - ref('proxy_instruments')
      - ref('proxy_variants')
      - ref('sector_groups')
      - ref('spillover_candidates')
      - ref('spillover_coverage')
      - ref('spillover_sample')
      - ref('study_settings')
      - ref('supply_chain_proxies')

  - name: proxy_facts
    type: analysis
    description: What `tradewake estimate STUDY proxy_facts` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('sector_groups')
      - ref('spillover_sample')
      - ref('supply_chain_proxies')
