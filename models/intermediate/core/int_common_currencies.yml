models:
  - name: int_common_currencies
    description: >-
      The currency in which each source's accounts are pooled.
    config:
      meta:
        grain: [source]
