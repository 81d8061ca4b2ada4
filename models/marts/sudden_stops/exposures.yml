exposures:
  - name: sudden_stops
    type: analysis
    description: What `tradewake estimate STUDY sudden_stops` reads, apart from your own specifications.
    owner: {name: tradewake}
    depends_on:
      - ref('country_panel')
      - ref('stop_windows')
      - ref('sudden_stops')
