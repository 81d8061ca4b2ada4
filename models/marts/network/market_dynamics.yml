models:
  - name: market_dynamics
    description: >
      `link_dynamics` for foreign markets, each a country and a product: one row for each firm, year and flow in which
      it trades.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: flow
        description: "`import` or `export`, as home's firms see it."
      - name: markets
        description: The markets that it trades with.
      - name: survival
        description: The share of the year's markets still there a year later. Null if the study lacks that year.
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
          name: market_dynamics_grain
          arguments: {keys: [firm_id, year, flow]}
      - expression_is_true:
          name: market_dynamics_are_shares
          arguments:
            expression: >
              coalesce(least(survival, creation, value_survival, value_creation) >= 0 and greatest(survival, creation,
              value_survival, value_creation) <= 1 + 1e-9, true)
