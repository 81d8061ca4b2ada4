models:
  - name: filing_years
    description: >-
      One row for each year of links: whether only some firms file them. Huneeus (2020), appendix F.6.
    columns:
      - name: year
        description: Calendar year.
      - name: sellers_report
        description: Whether any seller reports a link.
      - name: buyers_report
        description: Whether any buyer does.
      - name: sellers
        description: Firms that sell in `firm_links`.
      - name: silent_sellers
        description: Those of them that report no link.
      - name: buyers
        description: Firms that buy in `firm_links`.
      - name: silent_buyers
        description: Those of them that report no link.
      - name: is_partial
        description: >-
          As `filing` says. By default, whether a twentieth, and at least ten, of both the sellers and the buyers are
          silent.
    data_tests:
      - grain:
          name: filing_years_grain
          arguments: {keys: [year]}
