models:
  - name: int_shock_medians
    description: >-
      The median size of the direct import and export shocks that are not 0, which parts small shocks from large ones.
    config:
      meta:
        grain: []
