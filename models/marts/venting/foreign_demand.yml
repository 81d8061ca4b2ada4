models:
  - name: foreign_demand
    description: >
      One row for each exporter and year of the boom. Eq. H.1.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: foreign_demand
        description: >
          Its export shares over the boom, times each destination's imports from everyone but home, in dollars.
      - name: coverage
        description: The share of its exports that went to destinations with imports in every year.
    data_tests:
      - grain:
          name: foreign_demand_grain
          arguments: {keys: [firm_id, year]}
