models:
  - name: int_amadeus_industries
    description: The side file of Amadeus industries, with all but one row of each firm marked as dropped.
    config:
      meta:
        grain: {rows_of: [stg_amadeus_industries]}
