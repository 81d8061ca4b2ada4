models:
  - name: int_downloaded_months
    description: The months that the files of a market's monthly trade cover in a year.
    config:
      meta:
        grain: [year, reporter, flow, product]
