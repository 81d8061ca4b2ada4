models:
  - name: sample_ledger
    description: >
      One row for each source and rule, in the order applied: every row of every extract is accounted for. Value is in
      the source's own unit, and for accounts it is sales.
    columns:
      - name: source
        description: The raw table that the rows went into.
      - name: step
        description: The order of the rule. Numbers shift when rules are added, so select by `rule`.
      - name: rule
        description: Its name.
      - name: rows_in
        description: Rows before the rule.
      - name: rows_out
        description: Rows after it.
      - name: value_in
        description: Value before the rule. Null where a sum would mean nothing.
      - name: value_out
        description: Value after it.
      - name: value_lost
        description: Value that the rule took; negative if it took negative rows.
      - name: kind
        description: "`read`, `dropped`, `merged` or `adjusted`."
      - name: description
        description: What the rule does.
      - name: rows_touched
        description: Rows that the rule dropped, merged away or adjusted.
      - name: value_touched
        description: For a rule that adjusts, the value of those rows before it. For others, the value lost.
    data_tests:
      - grain:
          name: sample_ledger_grain
          arguments: {keys: [source, step]}
      - expression_is_true:
          name: sample_ledger_never_drops_more_than_it_has
          arguments: {expression: "rows_out >= 0 and (kind != 'dropped' or rows_out <= rows_in)"}

unit_tests:
  - name: ledger_runs_a_balance_for_each_source
    model: sample_ledger
    description: >
      Ten rows worth 100 lose two worth 30, then three worth -5.
    given:
      - input: ref('int_ledger')
        format: csv
        rows: |
          source,step,rows_read,value_read,rows_lost,value_lost
          customs,1,10,100,0,0
          customs,2,10,100,2,30
          customs,3,10,100,3,-5
          firms,1,4,7,0,0
    expect:
      format: csv
      rows: |
        source,step,rows_in,rows_out,value_in,value_out
        customs,1,10,10,100,100
        customs,2,10,8,100,70
        customs,3,8,5,70,75
        firms,1,4,4,7,7
