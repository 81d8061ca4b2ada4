exposures:
  - name: propagation
    type: analysis
    description: What `tradewake estimate STUDY propagation` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('firm_degrees')
      - ref('firm_growth')
      - ref('firm_shocks')
      - ref('long_differences')
      - ref('long_market_shocks')
      - ref('long_sample')
      - ref('market_shocks')
      - ref('network_settings')
      - ref('shock_coverage')
      - ref('shock_sample')
      - ref('shock_terms')
      - ref('study_settings')
      - ref('yearly_network_weights')
      - ref('yearly_trade_weights')

  - name: link_response
    type: analysis
    description: What `tradewake estimate STUDY link_response` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('link_response_panel')
      - ref('long_differences')
      - ref('long_sample')
      - ref('network_settings')
      - ref('shock_coverage')
      - ref('shock_sample')
      - ref('study_settings')

  - name: shock_validity
    type: analysis
    description: What `tradewake estimate STUDY shock_validity` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('firm_panel')
      - ref('firm_shocks')
      - ref('firm_trade')
      - ref('market_shocks')
      - ref('trade_weights')
      - ref('yearly_trade_weights')

  - name: network_facts
    type: analysis
    description: What `tradewake estimate STUDY network_facts` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('complete_counts')
      - ref('extract_files')
      - ref('filer_coverage')
      - ref('filing_years')
      - ref('firm_io_table')
      - ref('firm_links')
      - ref('firm_panel')
      - ref('industry_flows')
      - ref('industry_sectors')
      - ref('io_comparison')
      - ref('labelled_links')
      - ref('link_corrections')
      - ref('link_dynamics')
      - ref('link_filers')
      - ref('link_margin_terms')
      - ref('market_dynamics')
      - ref('network_health')
      - ref('network_settings')
      - ref('network_shares')
      - ref('network_summary')
      - ref('region_flows')
      - ref('source_coverage')
      - ref('source_years')

  - name: network
    type: analysis
    description: What `tradewake solve network --study STUDY` reads.
    owner: {name: tradewake}
    depends_on:
      - ref('complete_counts')
      - ref('customs_markets')
      - ref('filing_years')
      - ref('firm_degrees')
      - ref('firm_final_sales')
      - ref('firm_links')
      - ref('firm_panel')
      - ref('link_dynamics')
      - ref('long_differences')
      - ref('long_sample')
      - ref('market_dynamics')
      - ref('network_settings')
      - ref('study_settings')
