models:
  - name: ledger_firms
    description: One row for each rule of `sample_ledger` and each firm from which it took rows or value.
    columns:
      - name: source
        description: The source, as in `sample_ledger`.
      - name: rule
        description: Its name in `sample_ledger`, or `kept` for what no rule dropped.
      - name: side
        description: >-
          In links, seller or buyer, so that each amount appears twice, and under a reason of `excluded_firms` again as
          excluded, for the firm that it names. Otherwise firm.
      - name: firm_id
        description: The firm, as text.
      - name: value
        description: The value taken or kept, in the source's unit; 0 where there is none.
    data_tests:
      - grain:
          name: ledger_firms_grain
          arguments: {keys: [source, rule, side, firm_id]}
