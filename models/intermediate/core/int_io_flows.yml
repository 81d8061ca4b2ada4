models:
  - name: int_io_flows
    description: >-
      The inputs that one industry supplies to another, seen from one country: domestic, imported and exported, also by
      group of partners.
    config:
      meta:
        grain: [country, year, from_industry, to_industry]
