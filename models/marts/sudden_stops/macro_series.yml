models:
  - name: macro_series
    description: >
      One row for each country and variable: the edition that its series was taken from. The world and regions are here
      for their output.
    columns:
      - name: country
        description: ISO3 code, or the code of a group.
      - name: variable
        description: Our name for it.
      - name: code
        description: Its name in the file.
      - name: publisher
        description: "`WDI`, `WEO`, `PWT`, `IRR`, or `own` for a plain table."
      - name: vintage
        description: The edition's year and month. Where the file has no date, the year after its last actual figure.
      - name: unit
        description: The publisher's words for the unit and base year. Scales such as billions are already multiplied out.
      - name: file_id
        description: The file, in `extract_files`. Of several plain tables, the last.
      - name: first_year
        description: The first year with a value.
      - name: last_year
        description: The last.
      - name: years
        description: How many have one.
    data_tests:
      - grain:
          name: macro_series_grain
          arguments: {keys: [country, variable]}
