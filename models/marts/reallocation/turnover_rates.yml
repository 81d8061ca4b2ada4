models:
  - name: turnover_rates
    description: >
      One row for each country and year with active firms. Counts are null where the panel cannot tell.
    columns:
      - name: country
        description: As in `firm_turnover`.
      - name: year
        description: Calendar year.
      - name: firms
        description: Active firms.
      - name: entrants
        description: Firms in their first year.
      - name: exiters
        description: Firms whose last year was the year before.
      - name: returners
        description: Firms that were absent the year before, but are known to have been alive earlier.
      - name: absentees
        description: Firms of the year before that are absent now, but are known to be alive later.
      - name: entry_rate
        description: Entrants over this year's firms.
      - name: exit_rate
        description: Exiters over the year before's firms.
    data_tests:
      - grain:
          name: turnover_rates_grain
          arguments: {keys: [country, year]}
