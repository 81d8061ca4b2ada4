models:
  - name: int_outlier_values
    description: >-
      The value above which a link can be an outlier, in the links' currency, in each year of `firms`. Null without an
      exchange rate.
    config:
      meta:
        grain: [year]
