models:
  - name: sector_periods
    description: >
      One row for each sector and period.
    columns:
      - name: sector
        description: As in `boom_bust_means`.
      - name: period
        description: Either `boom` or `bust`.
      - name: firms
        description: Its firms in `boom_bust_means`.
      - name: domestic_sales
        description: The sum of their mean domestic sales.
      - name: exports
        description: The sum of their mean exports.
      - name: imports
        description: Mean yearly imports of the sector's goods, from `sector_imports`, in the years that the accounts cover.
    data_tests:
      - grain:
          name: sector_periods_grain
          arguments: {keys: [sector, period]}
