models:
  - name: stop_windows
    description: >
      One row for each sudden stop, variable and year around the stop's start in which the variable is known.
    columns:
      - name: country
        description: ISO3 code.
      - name: start_year
        description: The stop's first year.
      - name: variable
        description: A column of `country_panel`.
      - name: event_time
        description: Years since the start.
      - name: year
        description: Calendar year.
      - name: value
        description: The variable's value.
      - name: gap
        description: 100 times the log of the value over its trend before the stop. Null for ratios and prices, or without a trend.
      - name: gap_later_trend
        description: The same, with the trend's years shifted one later.
      - name: is_full_window
        description: Is the variable known in every year of the window?
    data_tests:
      - grain:
          name: stop_windows_grain
          arguments: {keys: [country, start_year, variable, event_time]}
