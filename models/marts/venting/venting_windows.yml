models:
  - name: venting_windows
    description: >
      One row for each firm and each window of one, two or three years in which it is seen. It joins `venting_panel`.
    config:
      meta:
        grain: [firm_id, span, year]
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: span
        description: The window's length in years.
      - name: year
        description: Its last year.
      - name: missing_years
        description: Its years in which the firm is not seen, or is left out.
      - name: region_gaps
        description: Its years in which the firm's region lacks vehicles per head, though some region has them.
