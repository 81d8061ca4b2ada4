models:
  - name: labelled_links
    description: >
      `firm_links` with what `firm_panel` says of both ends in that year.
    config:
      meta:
        grain: [year, seller_id, buyer_id]
    columns:
      - name: year
        description: Calendar year.
      - name: seller_id
        description: The selling firm, as text.
      - name: buyer_id
        description: The buying firm, as text.
      - name: value
        description: The link's value.
      - name: seller_industry
        description: The seller's industry, if known.
      - name: buyer_industry
        description: The buyer's industry, if known.
      - name: seller_region
        description: The seller's region, if known.
      - name: buyer_region
        description: The buyer's region, if known.
      - name: buyer_sales
        description: The buyer's total sales, if known.
    data_tests:
      - has_each_link:
          name: labelled_links_grain
