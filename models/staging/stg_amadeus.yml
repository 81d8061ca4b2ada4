sources:
  - name: raw
    tables:
      - name: amadeus
        description: Filings from Amadeus and Orbis.

models:
  - name: stg_amadeus
    description: >-
      Each filing from Amadeus or Orbis, with the year that its closing date belongs to, its basis of consolidation, and
      whether the firm is inactive.
    config:
      meta:
        grain: {rows_of: [raw.amadeus]}
        ledger:
          excludes: [firms]
          rules:
            - rule: no firm or year
              kind: dropped
              description: A key is missing.
            - rule: no accounts
              kind: dropped
              description: Every amount is missing.
            - rule: firm has impossible accounts
              kind: dropped
              description: In some year the firm has negative assets, sales or staff, or over two million staff.
            - rule: firm has an error of units
              kind: dropped
              description: The firm's assets jump about a thousandfold as its units change.
            - rule: another filing is preferred
              kind: dropped
              description: >-
                Unconsolidated accounts come first, then the closing nearest the year's end, then the commonest
                currency.
            - rule: firm and year are in firms
              kind: dropped
              description: The `firms` source stands.
            - rule: merged by firm and year
              kind: merged
              description: A later file wins, but a missing value never overwrites.
