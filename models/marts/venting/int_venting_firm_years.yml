models:
  - name: int_venting_firm_years
    description: >-
      Each home firm's accounts and exports in the years of the boom and the bust, with why a year is left out. It
      stores `venting_firm_years`.
    config:
      meta:
        grain: [firm_id, year]
