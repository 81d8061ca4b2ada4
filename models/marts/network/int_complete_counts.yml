models:
  - name: int_complete_counts
    description: Whether a firm's counts of suppliers and of buyers hold all of them. It stores `complete_counts`.
    config:
      meta:
        grain: [firm_id, year]
