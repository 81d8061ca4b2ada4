models:
  - name: int_hs_weights
    description: The kept conversion tables, with each code's weights scaled to sum to one.
    config:
      meta:
        grain: [from_revision, to_revision, from_product, to_product]
