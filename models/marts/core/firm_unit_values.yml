models:
  - name: firm_unit_values
    description: The quantity and the unit value of each row of `firm_trade` whose items have a quantity.
    config:
      meta:
        grain: [firm_id, year, flow, country, product]
    columns:
      - name: firm_id
        description: The firm.
      - name: year
        description: The year.
      - name: flow
        description: "`import` or `export`."
      - name: country
        description: The origin or the destination.
      - name: product
        description: The six-digit code, in the study's HS revision.
      - name: unit
        description: Of the quantity, in capitals. It is the same in all of a firm's years in a market.
      - name: quantity
        description: The sum over the items in that unit.
      - name: unit_value
        description: Their value over their quantity, in the currency of customs.
      - name: priced_share
        description: Their value over that of all the items in `firm_trade`.
