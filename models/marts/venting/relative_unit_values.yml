models:
  - name: relative_unit_values
    description: >
      One row for each market and year in which home and a peer both have an export unit value. Eq. D.1.
    columns:
      - name: destination
        description: The importer.
      - name: product
        description: Six-digit HS.
      - name: year
        description: Calendar year.
      - name: fixed_weights
        description: Log of home's unit value over the peers' mean, weighted by their exports in `peer_weights_year`.
      - name: current_weights
        description: The same, weighted by the year's own exports.
    data_tests:
      - grain:
          name: relative_unit_values_grain
          arguments: {keys: [destination, product, year]}
