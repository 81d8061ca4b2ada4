models:
  - name: proxy_instruments
    description: >
      The six proxies with a country's own weights on trade elsewhere: one row for each set of instruments, country,
      industry and year. Merlevede and Theodorakopoulos (2021), eq. 7 to 9.
    columns:
      - name: instrument
        description: >
          `iv1`, the intensities of similar countries; `iv2`, China's trade, in the table's units; or either with
          `_no_usa`.
      - name: country
        description: ISO3, or ROW.
      - name: industry
        description: The input-output table's own code.
      - name: year
        description: Calendar year.
      - name: down_im
        description: The instrument for `down_im`.
      - name: up_im
        description: The instrument for `up_im`.
      - name: down_ex
        description: The instrument for `down_ex`.
      - name: up_ex
        description: The instrument for `up_ex`.
      - name: im
        description: The instrument for `im`.
      - name: ex
        description: The instrument for `ex`.
    data_tests:
      - grain:
          name: proxy_instruments_grain
          arguments: {keys: [instrument, country, industry, year]}
