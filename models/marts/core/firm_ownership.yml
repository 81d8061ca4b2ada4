models:
  - name: firm_ownership
    description: >
      One row for each of `firm_panel`, with the ownership dummies of Merlevede and Theodorakopoulos (2021). They are
      null where the `ownership` source does not tell.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: sub_dom
        description: It holds over `stake_above` per cent of a firm in its own country.
      - name: sub_for
        description: It holds that much of a foreign firm.
      - name: shh_dom
        description: An owner in its own country holds that much of it.
      - name: shh_for
        description: A foreign owner does.
    data_tests:
      - grain:
          name: firm_ownership_grain
          arguments: {keys: [firm_id, year]}
