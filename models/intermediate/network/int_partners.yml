models:
  - name: int_partners
    description: >-
      The rows of `firm_partners`, with firms' numbers for their ids: each link once for its buyer and once for its
      seller.
    config:
      meta:
        grain: [firm, year, is_upstream, partner]
