models:
  - name: firm_turnover
    description: >
      One row for each firm and year in which it is active. A firm enters once and exits once; an absence while
      any source shows it alive is a gap.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: country
        description: The firm's last known country; without one `home`, or else ZZZ.
      - name: first_year
        description: The first year in which the firm's accounts are active.
      - name: last_year
        description: Its last.
      - name: arrival
        description: "`continuing`, `entry`, `gap` (absent before, but alive) or `unknown` (the panel cannot tell)."
      - name: departure
        description: "`continuing`, `exit`, `gap` (absent next year, but alive) or `unknown`."
      - name: is_entry
        description: Null for every firm in a year in which the panel cannot show entry.
      - name: is_exit
        description: >
          Whether this is the firm's last year. Null for every firm in a year in which the panel cannot show exit.
    data_tests:
      - grain:
          name: firm_turnover_grain
          arguments: {keys: [firm_id, year]}
      - expression_is_true:
          name: firm_turnover_enters_and_exits_once
          arguments:
            expression: >
              (arrival != 'entry' or year = first_year) and (departure != 'exit' or year = last_year)
