models:
  - name: int_stages
    description: >-
      The industries of each system whose upstreamness is solved (domestic, world and pooled), numbered, with their
      output.
    config:
      meta:
        grain: [measure, country, year, industry]
