models:
  - name: int_sample_outliers
    description: The candidates that BACON flags, or cannot judge, at the usual level and at the lenient one.
    config:
      meta:
        grain: [firm_id, year, is_lenient, verdict]
