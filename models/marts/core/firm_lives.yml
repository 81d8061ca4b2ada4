models:
  - name: firm_lives
    description: >
      One row for each firm in `firm_turnover`: when it is known to be alive, and when it may be.
    columns:
      - name: firm_id
        description: >
          The firm, as text.
      - name: first_seen
        description: >
          The first year in which its accounts or one of `signs_of_life` show it.
      - name: last_seen
        description: >
          The last such year.
      - name: possible_from
        description: >
          The same as `first_seen`, or an earlier year if that of its first accounts cannot show entry.
      - name: possible_until
        description: >
          The same as `last_seen`, or a later year if that of its last accounts cannot show exit.
    data_tests:
      - grain:
          name: firm_lives_grain
          arguments: {keys: [firm_id]}
