models:
  - name: link_dynamics
    description: >
      One row for each firm, year and direction in which it has links: how many last, and how many are new. Huneeus
      (2020), facts 3 and 4.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: direction
        description: "`upstream` for its suppliers, `downstream` for its buyers."
      - name: links
        description: Its suppliers, or buyers.
      - name: survival
        description: The share of the year's links still there a year later. Null if the study lacks that year.
      - name: creation
        description: The share of them that were not there a year before. Null if the study lacks that year.
      - name: value
        description: Their total value.
      - name: value_survival
        description: As `survival`, weighted by this year's value.
      - name: value_creation
        description: As `creation`, weighted by this year's value.
    data_tests:
      - grain:
          name: link_dynamics_grain
          arguments: {keys: [firm_id, year, direction]}
      - expression_is_true:
          name: link_dynamics_are_shares
          arguments:
            expression: >
              coalesce(least(survival, creation, value_survival, value_creation) >= 0 and greatest(survival, creation,
              value_survival, value_creation) <= 1 + 1e-9, true)
