models:
  - name: int_price_indices
    description: >-
      The deflators of output, value added, materials and capital for each of the firms' industries. It stores
      `price_indices`.
    config:
      meta:
        grain: [country, source, industry, year]
