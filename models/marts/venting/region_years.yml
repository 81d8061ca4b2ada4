models:
  - name: region_years
    description: >
      One row for each region and year.
    columns:
      - name: region
        description: The region, as text.
      - name: year
        description: Calendar year.
      - name: period
        description: Either `boom` or `bust`, or null in other years.
      - name: population
        description: Its people.
      - name: vehicles
        description: Its stock of vehicles.
      - name: vehicles_per_head
        description: Their ratio.
      - name: vehicles_around
        description: Other regions' vehicles per head, weighted by `gravity_weights`. Only in the boom and the bust.
    data_tests:
      - grain:
          name: region_years_grain
          arguments: {keys: [region, year]}
