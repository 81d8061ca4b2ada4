models:
  - name: link_filers
    description: One row for each firm and year in which it reports any link itself.
    columns:
      - name: year
        description: Calendar year.
      - name: firm_id
        description: The reporting firm, as text.
    data_tests:
      - grain:
          name: link_filers_grain
          arguments: {keys: [year, firm_id]}
