models:
  - name: imports_by_origin
    description: >
      One row for each yearly import flow between two countries in `comtrade`, apart from home's imports.
    config:
      meta:
        grain: [destination, origin, product, year]
    columns:
      - name: destination
        description: The importer.
      - name: origin
        description: The exporter, or the publisher's code for an area that is no country.
      - name: product
        description: Six-digit HS, in the revision that it was reported in.
      - name: year
        description: Calendar year.
      - name: value
        description: Dollars.
    # Its query groups by its keys. A test would rank all of world trade a second time in every build.
