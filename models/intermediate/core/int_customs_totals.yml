models:
  - name: int_customs_totals
    description: >-
      Customs items summed by firm, market and year, in the codes that they were declared in. Dropped items are summed
      apart, by their rule.
    config:
      meta:
        grain: [firm_id, year, flow, country, product, revision, dropped_by]
