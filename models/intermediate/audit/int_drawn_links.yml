models:
  - name: int_drawn_links
    description: >-
      The rows and value that each file of links has of a drawn firm in a year.
    config:
      meta:
        grain: [file_id, year, side, field, firm_id]
