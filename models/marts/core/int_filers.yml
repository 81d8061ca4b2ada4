models:
  - name: int_filers
    description: >-
      The firms that report any link themselves in a year, and whether buyers report at all in that year. It stores
      `link_filers`.
    config:
      meta:
        grain: [year, firm]
