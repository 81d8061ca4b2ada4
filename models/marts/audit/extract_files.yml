models:
  - name: extract_files
    description: >
      One row for each table in each file of `extracts/`. A workbook or an archive may hold several.
    columns:
      - name: source
        description: The raw table that the rows went into, or `tables/NAME` for one of the user's own.
      - name: file
        description: The path below `extracts/`.
      - name: part
        description: The file, with the sheet or member.
      - name: sha256
        description: The hash of the whole file.
      - name: layout
        description: The layout recognised, or `passed over`.
      - name: form
        description: The format, and for text the encoding and separator.
      - name: rows_loaded
        description: Raw rows. In a wide table each cell, or each firm and year, is one.
      - name: rows_rejected
        description: Rows that could not be read.
      - name: rows_skipped
        description: Blank rows, repeated headers and footers.
      - name: copy_of
        description: The part that has the same rows, if this one is left out as its copy.
      - name: file_id
        description: What the raw rows carry. A higher number is a later file.
    data_tests:
      - grain:
          name: extract_files_grain
          arguments: {keys: [file_id]}
