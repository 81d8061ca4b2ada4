models:
  - name: boom_bust_spells
    description: >
      One row for each firm of `boom_bust_means`, with the years behind its means.
    config:
      meta:
        grain: [firm_id]
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: boom_years
        description: The years in its boom's means, as bits. The boom's first year is 1, the next 2, the third 4.
      - name: bust_years
        description: The same for the bust.
      - name: boom_presence
        description: The share of the boom's covered years that lie between its first and its last year with sales.
      - name: bust_presence
        description: The same for the bust.
      - name: in_every_year
        description: 1 if its means have every covered year of `boom_bust_years`, else 0.
      - name: has_moved
        description: 1 if it has more than one region in these years, else 0.
      - name: mixes_export_sources
        description: 1 if its exports come from its accounts in some years and from customs in others, else 0.
