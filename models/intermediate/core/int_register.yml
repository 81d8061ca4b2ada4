models:
  - name: int_register
    description: The accounts from `firms` alone, against which links are measured.
    config:
      meta:
        grain: [firm_id, year]
