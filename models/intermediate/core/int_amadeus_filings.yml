models:
  - name: int_amadeus_filings
    description: >-
      Each Amadeus filing with the first rule of Kalemli-Özcan et al. that it fails: impossible accounts, an error of
      units, or a better filing in the same year.
    config:
      meta:
        grain: {rows_of: [stg_amadeus]}
