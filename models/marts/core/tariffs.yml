models:
  - name: tariffs
    description: The tariff on each product in each year, in the study's HS revision.
    config:
      meta:
        grain: [year, flow, country, product]
    columns:
      - name: year
        description: The year of the rate.
      - name: flow
        description: >
          `import` for a rate that `home` levies, `export` for one that another country does, and null where the file
          names no reporter.
      - name: country
        description: The origin of the imports or the destination of the exports. Null for every country without its own row.
      - name: product
        description: The HS code, of six digits unless the file has fewer.
      - name: rate
        description: In per cent.
