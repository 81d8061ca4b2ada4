models:
  - name: int_firm_status
    description: >-
      Whether each id in `firms` meets the definition of a firm in a year: yes, no or unknown. It is empty if
      `firm_definition` is off.
    config:
      meta:
        grain: [firm_id, year]

unit_tests:
  - name: a_firm_has_sales_inputs_and_staff
    model: int_firm_status
    description: >
      B has only five employees, C no sales and D no inputs. E does not give its employment. In 2002 nobody does, so it
      is not asked, and 2003 tells nothing.
    given:
      - input: ref('stg_settings')
        format: csv
        rows: |
          firm_definition,sales_above,employment_above,materials_above
          true,0,5,0
      - input: ref('int_register')
        format: csv
        rows: |
          firm_id,year,sales,employment,materials
          A,2001,9,6,1
          B,2001,9,5,1
          C,2001,0,6,
          D,2001,9,6,0
          E,2001,9,,1
          E,2002,9,,1
          E,2003,,,
    expect:
      format: csv
      rows: |
        firm_id,year,is_firm
        A,2001,yes
        B,2001,no
        C,2001,no
        D,2001,no
        E,2001,unknown
        E,2002,yes
