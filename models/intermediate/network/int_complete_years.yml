models:
  - name: int_complete_years
    description: The whole years that imports, exports and links all cover, as far as the study has these.
    config:
      meta:
        grain: [year]

unit_tests:
  - name: a_complete_year_has_every_source
    model: int_complete_years
    description: >
      2002 has links but no customs.
    given:
      - input: ref('source_years')
        rows: []
      - input: ref('firm_trade')
        rows: [{flow: import, year: 2001}]
      - input: ref('int_link_totals')
        rows: [{year: 2001}, {year: 2002}]
    expect:
      rows: [{year: 2001}]
