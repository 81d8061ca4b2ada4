models:
  - name: int_sampled_sectors
    description: >-
      Whether each input-output sector is in the spillover sample: by `sample_sectors`, or else if it is manufacturing.
    config:
      meta:
        grain: [sector]
