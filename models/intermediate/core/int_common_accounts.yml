models:
  - name: int_common_accounts
    description: >-
      Real accounts in their source's common currency, and the rates that take real and current amounts there.
    config:
      meta:
        grain: [firm_id, year]
