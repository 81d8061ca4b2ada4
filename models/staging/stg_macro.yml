sources:
  - name: raw
    tables:
      - name: macro
        description: "Countries' series: a row for each cell, under its publisher's code."

models:
  - name: stg_macro
    description: >-
      Each cell of countries' series, under its publisher's code. A yearly figure has the month 0, and the user's own
      table the publisher `own`.
    config:
      meta:
        grain: {rows_of: [raw.macro]}
        ledger:
          rules:
            - rule: no key or value
              kind: dropped
              description: The country, year, variable or value is missing.
            - rule: variable is not used
              kind: dropped
              description: No model reads this variable.
            - rule: group of countries
              kind: dropped
              description: Of groups, only the output of the world and of regions is kept.
            - rule: forecast
              kind: dropped
              description: The year had not ended when the WEO came out.
            - rule: estimate
              kind: dropped
              description: The year is after the series' last actual figure; see `keep_estimates`.
            - rule: impossible value
              kind: dropped
              description: A level is not positive, or a code is not in its classification.
            - rule: file has two values
              kind: dropped
              description: One file gives a country, year and variable twice, with different values.
            - rule: series is in a preferred edition
              kind: dropped
              description: A series is taken whole from the user's own tables, or else from the latest vintage.
            - rule: cell is in another row
              kind: dropped
              description: The later file stands.
            - rule: months merged into a year
              kind: merged
              description: A year takes the regime of most of its months.
