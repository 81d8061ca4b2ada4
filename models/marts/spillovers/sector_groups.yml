models:
  - name: sector_groups
    description: >
      One row for each sector of the input-output tables: its groups in the settings, and the measures that such groups
      are made of.
    columns:
      - name: sector
        description: The table's own code.
      - name: is_sampled
        description: It is in `sample_sectors`, which by default is manufacturing.
      - name: is_downstream
        description: It is in `downstream_sectors`.
      - name: is_low_tech
        description: It is in `low_tech_sectors`.
      - name: is_labour_intensive
        description: It is in `labour_intensive_sectors`.
      - name: pooled_upstreamness
        description: >
          With `pooled_countries` as one economy, averaged over years. It needs a world table. Merlevede and
          Theodorakopoulos (2021), table D.7, column 1.
      - name: mean_upstreamness
        description: "`upstreamness.domestic`, averaged over those countries and the years."
      - name: capital_intensity
        description: >
          Capital compensation for each employee in WIOD's accounts, over that of the country's whole economy, averaged
          likewise.
    data_tests:
      - grain:
          name: sector_groups_grain
          arguments: {keys: [sector]}
