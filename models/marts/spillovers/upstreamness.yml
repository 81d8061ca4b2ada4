models:
  - name: upstreamness
    description: >
      One row for each country, industry and year of the input-output tables: its mean distance from final use, where 1
      is selling only to it. Null where the table gives no output.
    columns:
      - name: country
        description: ISO3, or ROW.
      - name: industry
        description: The input-output table's own code.
      - name: year
        description: Calendar year.
      - name: domestic
        description: >
          Through domestic flows alone, so that exports count as final use. Merlevede and Theodorakopoulos (2021), table
          D.7, column 2.
      - name: world
        description: >
          Through all flows of a world table, net of inventories, after Antràs and Chor. Null for a national table.
    data_tests:
      - grain:
          name: upstreamness_grain
          arguments: {keys: [country, industry, year]}
