models:
  - name: int_upstreamness
    description: >-
      Each stage's mean distance from final use, and whether its sum settled. It stores `upstreamness`, and the pooled
      measure of `sector_groups`.
    config:
      meta:
        grain: [measure, country, year, industry]
