exposures:
  - name: reallocation
    type: analysis
    description: What `tradewake estimate STUDY reallocation` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('firm_lives')
      - ref('firm_panel')
      - ref('firm_turnover')
      - ref('firm_variables')
      - ref('industry_accounts')
      - ref('industry_sectors')
      - ref('misallocation')
      - ref('national_rates')
      - ref('production_panel')
      - ref('reallocation_panel')
      - ref('study_settings')
      - ref('sudden_stops')
      - ref('turnover_checks')
      - ref('turnover_rates')
