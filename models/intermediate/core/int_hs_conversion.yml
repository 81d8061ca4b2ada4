models:
  - name: int_hs_conversion
    description: >-
      Where each code in the data ends up in the study's HS revision, and the share of its value that goes there.
    config:
      meta:
        grain: [revision, product, to_product]
    data_tests:
      - sums_to_one:
          name: int_hs_conversion_conserves_value
          arguments: {within: [revision, product]}
