models:
  - name: int_labour_inputs
    description: Whether the wage bill or employment measures labour in each country.
    config:
      meta:
        grain: [country]
