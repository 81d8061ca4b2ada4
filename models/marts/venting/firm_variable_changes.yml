models:
  - name: firm_variable_changes
    description: >
      One row for each firm and further variable that is a number.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: variable
        description: As in `firm_variables`.
      - name: boom
        description: Its mean over the boom's years, or else its value without a year.
      - name: bust
        description: The same for the bust.
      - name: change
        description: The bust's less the boom's.
      - name: growth
        description: Log of the bust's over the boom's.
    data_tests:
      - grain:
          name: firm_variable_changes_grain
          arguments: {keys: [firm_id, variable]}
