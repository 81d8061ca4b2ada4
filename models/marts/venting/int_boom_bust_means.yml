models:
  - name: int_boom_bust_means
    description: >-
      Each firm's mean sales, exports, employment, wage and capital over its kept years in the boom, and in the bust. It
      stores the means of `boom_bust_means`.
    config:
      meta:
        grain: [firm_id, period]
