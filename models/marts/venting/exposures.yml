exposures:
  - name: venting_out
    type: analysis
    description: What `tradewake estimate STUDY venting_out` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('boom_bust_changes')
      - ref('boom_bust_means')
      - ref('boom_bust_spells')
      - ref('boom_bust_years')
      - ref('country_panel')
      - ref('customs_rates')
      - ref('exporter_gravity_flows')
      - ref('extract_files')
      - ref('firm_panel')
      - ref('firm_trade')
      - ref('firm_variable_changes')
      - ref('firm_variables')
      - ref('gravity_flows')
      - ref('gravity_weights')
      - ref('growth_margins')
      - ref('imports_by_origin')
      - ref('industry_accounts')
      - ref('industry_sectors')
      - ref('late_bust_changes')
      - ref('national_rates')
      - ref('peer_export_shares')
      - ref('region_export_shares')
      - ref('region_instruments')
      - ref('region_years')
      - ref('relative_unit_values')
      - ref('study_settings')
      - ref('venting_firm_years')
      - ref('venting_panel')
      - ref('venting_settings')
      - ref('venting_windows')

  - name: slump_counterfactual
    type: analysis
    description: What `tradewake solve slump_counterfactual --study STUDY` reads.
    owner: {name: tradewake}
    depends_on:
      - ref('boom_bust_means')
      - ref('boom_bust_spells')
      - ref('boom_bust_years')
      - ref('sector_periods')
      - ref('venting_firm_years')
      - ref('venting_settings')
