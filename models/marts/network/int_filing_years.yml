models:
  - name: int_filing_years
    description: How many of each year's sellers and buyers report no link themselves. It stores `filing_years`.
    config:
      meta:
        grain: [year]
