models:
  - name: boom_bust_years
    description: >
      One row for each year of the boom or the bust that has accounts or vehicles.
    columns:
      - name: year
        description: The calendar year.
      - name: period
        description: Either `boom` or `bust`.
      - name: firms
        description: Those whose year is not left out in `venting_firm_years`.
      - name: is_covered
        description: Whether they are at least half as many as in the period's median year.
      - name: has_vehicles
        description: Whether any region has vehicles per head.
    data_tests:
      - grain:
          name: boom_bust_years_grain
          arguments: {keys: [year]}
