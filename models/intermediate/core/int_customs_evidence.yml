models:
  - name: int_customs_evidence
    description: >-
      Whether the sizes of customs and of accounts that name no currency show that their units differ.
    config:
      meta:
        grain: []
