models:
  - name: filer_coverage
    description: >
      How much of the economy belongs to the firms that report their links: one row for each year, variable, and the
      whole economy or one industry or region. Huneeus (2020), table F.16.
    columns:
      - name: year
        description: Calendar year.
      - name: breakdown
        description: "`economy`, `industry` or `region`."
      - name: code
        description: The industry or region; `unknown` if it is missing, and `all` for the economy.
      - name: variable
        description: "`firms`, or a column of `firm_panel`."
      - name: firms
        description: The ids in `firms` that give it.
      - name: total
        description: Its sum over them.
      - name: of_filers
        description: Its sum over those that report any link that year.
      - name: share
        description: The second over the first.
    data_tests:
      - grain:
          name: filer_coverage_grain
          arguments: {keys: [year, breakdown, code, variable]}
