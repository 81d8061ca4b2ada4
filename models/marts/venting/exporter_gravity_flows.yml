models:
  - name: exporter_gravity_flows
    description: >
      One row for each pair of provinces between which continuing exporters shipped in the gravity year. Table G.14,
      columns 3 and 4.
    columns:
      - name: origin
        description: The province that the goods leave.
      - name: destination
        description: The province that they reach.
      - name: value
        description: The sum of those firms' shipments.
      - name: distance
        description: Kilometres between the provinces, as in `gravity_flows`.
      - name: log_value
        description: The log of the value.
      - name: log_distance
        description: The log of the distance.
      - name: log_population
        description: The log of the destination's population.
      - name: same_place
        description: 1 if the goods stay in their province, and otherwise 0.
      - name: same_province
        description: Equal to `same_place`, so that a specification on `gravity_flows` runs here too.
      - name: distance_bin
        description: 1 to 5, by the edges in `distance_bins`.
    data_tests:
      - grain:
          name: exporter_gravity_flows_grain
          arguments: {keys: [origin, destination]}
