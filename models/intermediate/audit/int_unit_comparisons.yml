models:
  - name: int_unit_comparisons
    description: >-
      Each file's amounts beside another measure of the same firms, and the power of ten that they seem to lack.
    config:
      meta:
        grain: [source, file_id, year, side, field, other]
