models:
  - name: region_instruments
    description: >
      One row for each region, with the instruments for its firms' demand, and regional controls.
    columns:
      - name: region
        description: The region, as text.
      - name: province
        description: Its province, or the region itself where none is given.
      - name: latitude
        description: In degrees.
      - name: longitude
        description: In degrees.
      - name: population
        description: In the gravity year.
      - name: status
        description: Either `complete`, or what it lacks to be other regions' market.
      - name: vehicles_change
        description: The bust's mean of its vehicles per head, less the boom's.
      - name: local_iv
        description: Log of the bust's mean over the boom's, of the region's own vehicles per head.
      - name: gravity_iv
        description: >
          Log of the bust's mean over the boom's, of other regions' vehicles per head, weighted by `gravity_weights`.
      - name: level_iv
        description: The same change in levels, which is `gravity_weights` times `vehicles_change`.
      - name: province_iv
        description: As `gravity_iv`, with the weights of `gravity_with_province`.
      - name: bins_iv
        description: As `gravity_iv`, with the weights of `gravity_by_bins`.
      - name: firm_gravity_iv
        description: As `gravity_iv`, with the weights of `gravity_of_firms`.
      - name: fixed_iv
        description: As `gravity_iv`, with population over distance as weights.
      - name: fixed_province_iv
        description: The same, times exp(1) within the province. Table G.16.
      - name: fixed_strong_province_iv
        description: The same, times exp(1.5) within the province. Table G.17.
      - name: land_iv
        description: >
          Log of the gravity-weighted ratio of buildable to built land, in each region's first year with one.
      - name: tourism_iv
        description: The province's tourists per head in the exposure year, times the nation's log change in tourists.
      - name: construction_wages_iv
        description: >
          Construction's gravity-weighted share of wages in the exposure year, times its national log change.
      - name: construction_jobs_iv
        description: The same for jobs.
      - name: construction_turnover_iv
        description: The same for turnover.
      - name: region_temp_share_change
        description: The bust's mean share of temporary workers, less the boom's.
      - name: region_financial_cost_boom
        description: The boom's mean financial cost.
      - name: manufacturing_jobs_growth
        description: Log of the bust's mean over the boom's, of manufacturing jobs per head.
      - name: bank_offices_growth
        description: Log of the bust's mean over the boom's, of bank offices per head.
      - name: land_price_growth
        description: Log of the bust's mean over the boom's, of the price of land.
      - name: high_auto_share
        description: 1 if car makers had more than `auto_share_above` of its manufacturing jobs in the boom, else 0.
      - name: has_auto_maker
        description: 1 if they had more than `auto_jobs_above` jobs, else 0.
      - name: near_auto
        description: 1 if it, or a region within `auto_km`, has a high share, else 0.
    data_tests:
      - grain:
          name: region_instruments_grain
          arguments: {keys: [region]}
