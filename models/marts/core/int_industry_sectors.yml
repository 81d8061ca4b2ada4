models:
  - name: int_industry_sectors
    description: The input-output sector of each industry in the accounts, or null. It stores `industry_sectors`.
    config:
      meta:
        grain: [source, industry]

unit_tests:
  - name: industries_find_their_sectors
    model: int_industry_sectors
    description: >
      The user's longest code wins. 4630 is in two sectors, so neither counts. C20 is the table's own code. Amadeus's
      111 is 0111, but the same code in `firms` could be of any classification.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          home
          CHL
      - input: ref('firm_panel')
        format: csv
        rows: |
          source,industry
          firms,1010
          firms,10.20
          firms,4630
          firms,4711
          firms,C20
          firms,111
          amadeus,111
          amadeus,2811
      - input: ref('stg_sectors')
        format: csv
        rows: |
          industry,sector
          10,food
          102,fish
          46,trade
          46,storage
          47,trade
      - input: ref('int_io_industries')
        format: csv
        rows: |
          industry
          C20
      - input: ref('wiod_sectors')
        format: csv
        rows: |
          division,sector
          01,A01
          11,C10-C12
          28,C28
    expect:
      format: csv
      rows: |
        source,industry,sector
        firms,1010,food
        firms,10.20,fish
        firms,4630,
        firms,4711,
        firms,C20,C20
        firms,111,
        amadeus,111,A01
        amadeus,2811,C28
