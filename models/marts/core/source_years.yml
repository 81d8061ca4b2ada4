models:
  - name: source_years
    description: >-
      One row for each source that can have dates, each flow and each year: whether months are missing. A partial year
      is no default base year, and gives no growth or turnover.
    columns:
      - name: source
        description: The folder of extracts.
      - name: flow
        description: >-
          `import`, `export`, or `home` for sales at home.
      - name: year
        description: Calendar year.
      - name: months
        description: The months that have rows, beyond a few stray ones. Null if the files do not tell months.
      - name: is_partial
        description: Whether it lacks months that other years have, and is not in `whole_years`.
    data_tests:
      - grain:
          name: source_years_grain
          arguments: {keys: [source, flow, year]}
