models:
  - name: sudden_stops
    description: >
      One row for each sudden stop: a reversal of capital flows that came with a recession (Castillo-Martinez, appendix
      D.2), or an episode of the user's own list.
    columns:
      - name: country
        description: ISO3 code.
      - name: start_year
        description: The first year.
      - name: end_year
        description: The last year.
      - name: regime
        description: "`currency_union`, `hard_peg`, `soft_peg` or `floating`, in the last year. Null if unknown."
      - name: dated_by
        description: "`financial_account`, `current_account` or `list`."
      - name: regime_basis
        description: "`list`, `own`, `fine` or `coarse`: where `regime` comes from."
      - name: regime_before
        description: The regime in the year before the start.
      - name: is_ks_peg
        description: Is the last year a peg in Klein and Shambaugh's classification?
      - name: is_advanced
        description: Is it an advanced economy?
      - name: is_twin
        description: Did a banking and a currency crisis fall within a year of each other, during the stop?
      - name: is_global
        description: Did the world's output fall within a year of the start?
      - name: is_regional
        description: Did the region's?
    data_tests:
      - grain:
          name: sudden_stops_grain
          arguments: {keys: [country, start_year]}
      - expression_is_true:
          name: sudden_stops_have_years_and_a_measure
          arguments: {expression: "start_year <= end_year and dated_by is not null"}
