sources:
  - name: raw
    tables:
      - name: macro_episodes
        description: The user's own list of sudden stops.

models:
  - name: stg_macro_episodes
    description: >-
      Each sudden stop in the user's own list. Of several with one country and start, all but one are marked as dropped.
    config:
      meta:
        grain: {rows_of: [raw.macro_episodes]}
        ledger:
          rules:
            - rule: no country or year
              kind: dropped
              description: A key is missing.
            - rule: ends before it starts
              kind: dropped
              description: The end year is before the start year.
            - rule: episode is in another row
              kind: dropped
              description: The later file stands, and then the later end.
