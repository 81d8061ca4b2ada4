models:
  - name: int_link_margins
    description: >-
      The value, partners, regions and industries of each firm's and each industry's links in `facts_year`. It stores
      `link_margins`.
    config:
      meta:
        grain: [level, code, direction]
