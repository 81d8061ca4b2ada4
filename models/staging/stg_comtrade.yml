sources:
  - name: raw
    tables:
      - name: comtrade
        description: World trade, with totals and breakdowns as downloaded.

models:
  - name: stg_comtrade
    description: >-
      Each row of world trade as downloaded, with its six-digit product, its HS revision, its quantity in kilograms, and
      whether it is a total or a breakdown of one.
    config:
      meta:
        grain: {rows_of: [raw.comtrade]}
        ledger:
          first_rules:
            - rule: BACI counts for both countries
              kind: adjusted
              description: A row of BACI becomes one country's export and the other's import.
          rules:
            - rule: no year, country, flow or product
              kind: dropped
              description: A key is missing.
            - rule: breakdown of a total
              kind: dropped
              description: The row is for one second partner, customs procedure or mode of transport.
            - rule: part of a flow
              kind: dropped
              description: Re-exports and the like are already inside their flow.
            - rule: not a six-digit code
              kind: dropped
              description: The row is for a heading, a chapter or all goods.
            - rule: not a single country
              kind: dropped
              description: The reporter is a group or an area, or the partner is a group.
            - rule: reported by home
              kind: dropped
              description: All of home's own trade is trade with home.
            - rule: no positive value
              kind: dropped
              description: The value is missing, zero or less.
            - rule: also in another revision
              kind: dropped
              description: The reporter's chapter and year are also there in another HS revision.
            - rule: flow is in another row
              kind: dropped
              description: A later file, an identical row or a six-digit total has the same flow.
            - rule: month of a year that is there whole
              kind: dropped
              description: The yearly figure stands.
            - rule: partner beside a world row
              kind: merged
              description: The world row already holds it.
            - rule: trade with home
              kind: adjusted
              description: Home's trade is left out, or taken off the world row.
            - rule: nothing is left without home
              kind: dropped
              description: The world row is no more than home's.
            - rule: summed by market and year
              kind: merged
              description: Partners and months are added up, in the study's HS revision.
