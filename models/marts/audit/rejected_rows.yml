models:
  - name: rejected_rows
    description: >
      One row for each row that could not be read, where `reject_share` allows any.
    config:
      meta:
        grain: {rows_of: [stg_rejects]}
    columns:
      - name: source
        description: The raw table that the rows went into.
      - name: file
        description: The file, with the sheet or member.
      - name: line
        description: The line of a text file, or the row of any other.
      - name: reason
        description: The column, what it holds, and what was expected.
    data_tests:
      - expression_is_true:
          name: rejected_rows_have_a_place_and_a_reason
          arguments: {expression: "line > 0 and reason is not null"}
