models:
  - name: int_firm_numbers
    description: An integer for each firm id that any declaration names. The large tables of links hold these numbers.
    config:
      meta:
        grain: [firm_id]
