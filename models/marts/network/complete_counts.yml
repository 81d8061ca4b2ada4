models:
  - name: complete_counts
    description: >-
      One row for each row of `firm_degrees` in a year with links: whether its counts hold all the firm's partners.
      Only such counts give growth and turnover.
    config:
      meta:
        grain: [firm_id, year]
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: has_all_suppliers
        description: Whether the year is whole, and every firm files or this one lists its suppliers.
      - name: has_all_buyers
        description: The same for its buyers.
