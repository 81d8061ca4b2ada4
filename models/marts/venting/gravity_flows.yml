models:
  - name: gravity_flows
    description: >
      One row for each flow in `shipments` in the gravity year, at three levels. Filter on `level`.
    columns:
      - name: level
        description: One of `firm`, `region` and `province`.
      - name: seller
        description: The firm, or else the origin.
      - name: origin
        description: The region or province that sells, or `unknown`.
      - name: destination
        description: The region or province that buys.
      - name: province
        description: The origin's province.
      - name: value
        description: The sum of the shipments.
      - name: distance
        description: >
          Kilometres; within a place, half those to its nearest neighbour. Null if either lacks coordinates.
      - name: log_value
        description: Log of the value.
      - name: log_distance
        description: Log of the distance.
      - name: log_population
        description: Log of the destination's population.
      - name: same_place
        description: 1 if the origin is the destination, else 0.
      - name: same_province
        description: 1 if both are in one province, else 0.
      - name: distance_bin
        description: From 1 to 5, by `distance_bins`.
    data_tests:
      - grain:
          name: gravity_flows_grain
          arguments: {keys: [level, seller, origin, destination]}
