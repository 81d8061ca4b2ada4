models:
  - name: int_sample_rows
    description: >-
      Each firm-year that could be in the spillover sample, with the first of all rules that it fails, and whether the
      lenient sample has it.
    config:
      meta:
        grain: [firm_id, year]
        ledger:
          source: spillover_sample
          read: "Firm-years in firm_panel: Amadeus's, or if there are none, those of `firms`."
          rules:
            - rule: no country or sector
              kind: dropped
              description: The firm has no country, or its industry no sector in the input-output tables.
            - rule: other sector
              kind: dropped
              description: The sector is not manufacturing, or not in `sample_sectors`.
            - rule: inactive
              kind: dropped
              description: The firm is dissolved, in liquidation, inactive or bankrupt.
            - rule: consolidated
              kind: dropped
              description: The accounts include subsidiaries.
            - rule: other currency
              kind: dropped
              description: The accounts are not in the country's commonest currency.
            - rule: incomplete
              kind: dropped
              description: Sales, capital, materials or employment are missing, zero or less.
            - rule: ownership is unknown
              kind: dropped
              description: The study has `ownership`, which does not tell for this firm and year.
            - rule: no deflator
              kind: dropped
              description: The country has deflators, but not for this industry and year.
            - rule: few employees
              kind: dropped
              description: The firm's mean employment is no more than `mean_employment_above`.
            - rule: outlier in its sector
              kind: dropped
              description: BACON flags the row within its sector.
            - rule: outlier among all
              kind: dropped
              description: BACON flags it among the rows left in all sectors.
            - rule: short spell
              kind: dropped
              description: The row is in a run of fewer than `spell_years` consecutive years.
    data_tests:
      - closes_the_ledger:
          name: int_sample_rows_closes_its_ledger
          arguments: {source_name: spillover_sample, value: nominal_sales, condition: dropped_by is null}
