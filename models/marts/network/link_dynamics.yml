models:
  - name: link_dynamics
    description: >
      One row for each firm, year and direction in which it has links: how many last, and how many are new. Huneeus
      (2020), facts 3 and 4.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: direction
        description: "`upstream` for its suppliers, `downstream` for its buyers."
      - name: links
        description: Its suppliers, or buyers.
      - name: survival
        description: The share of the year's links still there a year later. Null unless both years show all its links.
      - name: creation
        description: The share of them that were not there a year before. Null unless both years show all its links.
      - name: value
        description: Their total value.
      - name: value_survival
        description: As `survival`, weighted by this year's value.
      - name: value_creation
        description: As `creation`, weighted by this year's value.
    data_tests:
      - grain:
          name: link_dynamics_grain
          arguments: {keys: [firm_id, year, direction]}
      - expression_is_true:
          name: link_dynamics_are_shares
          arguments:
            expression: >
              coalesce(least(survival, creation, value_survival, value_creation) >= 0 and greatest(survival, creation,
              value_survival, value_creation) <= 1 + 1e-9, true)

unit_tests:
  - name: links_survive_and_are_created
    model: link_dynamics
    description: >
      Of A's suppliers in 2001, B stays and C leaves, to come back in 2003 as new. The study lacks 2004.
    given:
      - input: ref('int_link_totals')
        format: csv
        rows: |
          firm,direction,year,links,value
          1,upstream,2001,2,4
          1,upstream,2002,1,5
          1,upstream,2003,2,8
          1,upstream,2005,1,1
          2,downstream,2001,1,3
          2,downstream,2002,1,5
          2,downstream,2003,1,2
          2,downstream,2005,1,1
          3,downstream,2001,1,1
          3,downstream,2003,1,6
      - input: ref('int_lasting_links')
        format: csv
        rows: |
          firm,direction,year,links,value,next_value
          1,upstream,2001,1,3,5
          1,upstream,2002,1,5,2
          2,downstream,2001,1,3,5
          2,downstream,2002,1,5,2
      - input: ref('int_firm_numbers')
        format: csv
        rows: |
          firm_id,firm
          A,1
          B,2
          C,3
      - input: ref('int_filing_years')
        format: csv
        rows: |
          year,is_whole_year,is_partial
          2001,true,false
          2002,true,false
          2003,true,false
          2005,true,false
      - input: ref('complete_counts')
        format: sql
        rows: |
          select firm_id, year, true as has_all_suppliers, true as has_all_buyers
          from (values ('A'), ('B'), ('C')) as firms (firm_id), (values (2001), (2002), (2003), (2005)) as years (year)
          where firm_id != 'C' or year in (2001, 2003)
    expect:
      format: csv
      rows: |
        firm_id,direction,year,links,survival,creation,value_survival,value_creation
        A,upstream,2001,2,0.5,,0.75,
        A,upstream,2002,1,1,0,1,0
        A,upstream,2003,2,,0.5,,0.75
        A,upstream,2005,1,,,,
        B,downstream,2001,1,1,,1,
        B,downstream,2002,1,1,0,1,0
        B,downstream,2003,1,,0,,0
        B,downstream,2005,1,,,,
        C,downstream,2001,1,0,,0,
        C,downstream,2003,1,,1,,1
