models:
  - name: int_report_losses
    description: >-
      What summing the reports, netting credit notes and choosing a side take from each seller, and again from each
      buyer.
    config:
      meta:
        grain: [side, firm]
