models:
  - name: io_comparison
    description: >
      The feasible cells of `firm_io_table` beside those of home's table in `wiod`: one row for each year and pair of
      sectors that both have. Huneeus (2020), table F.18.
    columns:
      - name: year
        description: Calendar year.
      - name: seller_sector
        description: The sellers' sector.
      - name: buyer_sector
        description: The buyers' sector.
      - name: links
        description: Links between them.
      - name: value
        description: Their value, in the currency of the links.
      - name: official_value
        description: The official table's domestic flow, in its own unit.
      - name: coefficient
        description: Value over the buying sector's sales.
      - name: official_coefficient
        description: >
          The official flow over the buying sector's output. Null if the table gives no output or final use.
      - name: gap
        description: The first coefficient less the second.
    data_tests:
      - grain:
          name: io_comparison_grain
          arguments: {keys: [year, seller_sector, buyer_sector]}
