models:
  - name: missing_markets
    description: >
      One row for each flow, year and product whose markets customs need and world trade lacks: what to download.
    columns:
      - name: flow
        description: "`import` or `export`, as home's firms see it."
      - name: year
        description: The year to order.
      - name: revision
        description: The HS revision to order it in.
      - name: product
        description: The six-digit code in that revision.
      - name: reported_flow
        description: The flow to order, which is the opposite of `flow`.
      - name: countries
        description: The reporters to order, with commas between. Order the world and home as their partners.
      - name: share
        description: These markets' share of the flow in customs in that year.
      - name: base_year_share
        description: After the base year, their share of the flow in the base year, which gets no shock without them.
    data_tests:
      - grain:
          name: missing_markets_grain
          arguments: {keys: [flow, year, revision, product]}
