models:
  - name: int_links_kept
    description: The rows of `firm_links`, with firms' numbers for their ids.
    config:
      meta:
        grain: [year, seller, buyer]
