models:
  - name: price_indices
    description: >
      One row for each country, year and industry of `firm_panel` that has a deflator. Each index is 1 in `price_year`.
    columns:
      - name: country
        description: ISO3; empty for firms without one, in a study without `home`.
      - name: source
        description: "`firms` or `amadeus`."
      - name: industry
        description: As in `firm_panel`; empty for firms without one.
      - name: year
        description: Calendar year.
      - name: output
        description: Deflates sales and wages.
      - name: value_added
        description: Deflates value added.
      - name: materials
        description: Deflates materials.
      - name: capital
        description: Deflates capital.
    data_tests:
      - grain:
          name: price_indices_grain
          arguments: {keys: [country, source, industry, year]}
      - expression_is_true:
          name: price_indices_are_positive
          arguments:
            expression: coalesce(least(output, value_added, materials, capital) > 0, true)
