models:
  - name: industry_sectors
    description: >
      One row for each industry in `firm_panel`, with the sector of the input-output tables that it belongs to.
    columns:
      - name: source
        description: "`firms` or `amadeus`."
      - name: industry
        description: The code in the accounts.
      - name: sector
        description: >
          From the `sectors` source; or else the same code in `wiod`; or else WIOD's sector for its NACE Rev. 2 or ISIC
          Rev. 4 division. Null if there is none, or if the sector shares an industry with another.
    data_tests:
      - grain:
          name: industry_sectors_grain
          arguments: {keys: [source, industry]}
