models:
  - name: turnover_checks
    description: >
      One row for each panel, country, margin and year: what stands behind the apparent entries or exits.
    columns:
      - name: panel
        description: >
          `accounts` or `products`.
      - name: country
        description: >
          As in `firm_turnover`. That of `products` is `home`, or else ZZZ.
      - name: margin
        description: >
          `entry` or `exit`.
      - name: year
        description: >
          For entry the firm's first year, and for exit the first year without it.
      - name: firms
        description: >
          Firms of that year, or for exit of the year before.
      - name: apparent
        description: >
          Those of them that the panel has in no earlier year, or for exit in no later one.
      - name: alive_elsewhere
        description: >
          Apparent ones that another source shows to be alive earlier, or for exit later.
      - name: likely_missed
        description: >
          How many of the other apparent ones are expected to be missed filings, by how often firms come back.
      - name: unfiled
        description: >
          Firms whose first sign of life, or for exit their last, is in a year in which the panel lacks them.
      - name: hidden_by
        description: >
          Why the year cannot show this margin: `end of the panel`, `missing year`, `far fewer firms` or `missed filings`.
          Null if it can.
    data_tests:
      - grain:
          name: turnover_checks_grain
          arguments: {keys: [panel, country, margin, year]}
