models:
  - name: link_corrections
    description: >
      One row for each link and each rule that changed or dropped it, once its reports were summed. Links whose two
      sides differ are here too.
    columns:
      - name: year
        description: Calendar year.
      - name: seller_id
        description: The selling firm, as text.
      - name: buyer_id
        description: The buying firm, as text.
      - name: rule
        description: Its name in `sample_ledger`.
      - name: value_before
        description: The link's value before the rule. Where both sides report, the sum that was left out.
      - name: value_after
        description: Its value after the rule; null if the rule dropped it.
    data_tests:
      - grain:
          name: link_corrections_grain
          arguments: {keys: [year, seller_id, buyer_id, rule], is_large: true}
      - expression_is_true:
          name: link_corrections_only_lower_values
          arguments: {expression: "rule = 'both sides report' or coalesce(value_after, 0) < value_before"}
