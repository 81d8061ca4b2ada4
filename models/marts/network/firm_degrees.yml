models:
  - name: firm_degrees
    description: >
      One row for each firm and year in links or customs: how many partners and markets it has. A column is null in a
      year that its source does not cover.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: suppliers
        description: Firms that it buys from.
      - name: buyers
        description: Firms that it sells to.
      - name: purchases
        description: What it buys from them.
      - name: network_sales
        description: What it sells to them.
      - name: import_markets
        description: Markets that it imports from.
      - name: export_markets
        description: Markets that it exports to.
      - name: imports
        description: Its imports in customs.
      - name: exports
        description: Its exports in customs.
      - name: suppliers_growth
        description: The change in log suppliers from the year before. Null unless it has some, and all are seen, in both.
      - name: buyers_growth
        description: The change in log buyers from the year before. Null unless it has some, and all are seen, in both.
    data_tests:
      - grain:
          name: firm_degrees_grain
          arguments: {keys: [firm_id, year]}
