models:
  - name: firm_variables
    description: >
      One row for each firm, year and further variable.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year. Null for a value that holds in every year.
      - name: variable
        description: The column's name in lower case, with _ for spaces and punctuation.
      - name: value
        description: The number, where the variable is one.
      - name: label
        description: The text, where it is not.
    data_tests:
      - grain:
          name: firm_variables_grain
          arguments: {keys: [firm_id, "coalesce(year, 0)", variable]}
