models:
  - name: firm_links
    description: >
      One row for each seller, buyer and year with positive trade. Each reporter's rows are summed, net of credit
      notes. Self-links are left out. Where both sides report a positive sum, the seller's stands. The rules in
      `[links]` then correct implausible values, and keep links between firms.
    columns:
      - name: year
        description: Calendar year.
      - name: seller_id
        description: The selling firm, as text.
      - name: buyer_id
        description: The buying firm, as text.
      - name: value
        description: Sales from seller to buyer, in the currency of the files.
    data_tests:
      - grain:
          name: firm_links_grain
          arguments: {keys: [year, seller_id, buyer_id], is_large: true}
      - expression_is_true:
          name: firm_links_are_positive_and_between_two_firms
          arguments: {expression: "value > 0 and seller_id != buyer_id"}
      - closes_the_ledger:
          name: firm_links_closes_the_firm_to_firm_ledger
          arguments: {source_name: firm_to_firm}
