models:
  - name: firm_io_table
    description: >
      The input-output table built from firms: one row for each year and pair of sectors with links. Where no industry
      has a sector, industries are the sectors. Huneeus (2020), appendix F.8.
    columns:
      - name: year
        description: Calendar year.
      - name: seller_sector
        description: The sellers' sector, or `unknown`.
      - name: buyer_sector
        description: The buyers' sector, or `unknown`.
      - name: links
        description: Links between them.
      - name: value
        description: Their total value.
      - name: buyer_sales
        description: The sales of all the buying sector's ids in `firms`.
      - name: coefficient
        description: Value over those sales.
      - name: is_feasible
        description: Whether both sectors are known and the coefficient is below one.
    data_tests:
      - grain:
          name: firm_io_table_grain
          arguments: {keys: [year, seller_sector, buyer_sector]}
