models:
  - name: firm_partners
    description: >
      `firm_links` from both ends: one row for each firm, year, direction and partner.
    config:
      meta:
        grain: [firm_id, year, direction, partner_id]
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: direction
        description: "`upstream` for its suppliers, `downstream` for its buyers."
      - name: partner_id
        description: The supplier or buyer.
      - name: value
        description: The link's value.
    data_tests:
      - has_each_partner:
          name: firm_partners_grain
