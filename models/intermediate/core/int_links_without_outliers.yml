models:
  - name: int_links_without_outliers
    description: All reported links, after both those above their seller's sales and the outliers have been lowered.
    config:
      meta:
        grain: [year, seller, buyer]

unit_tests:
  - name: links_without_outliers_take_the_lowered_value
    model: int_links_without_outliers
    description: The rule lowered the first link in 2001 alone.
    given:
      - input: ref('int_links_capped')
        rows: [{year: 2001, seller: 1, buyer: 2, value: 9}, {year: 2002, seller: 1, buyer: 2, value: 9}]
      - input: ref('int_links_outlying')
        rows: [{year: 2001, seller: 1, buyer: 2, value_after: 8}]
    expect:
      rows: [{year: 2001, value: 8}, {year: 2002, value: 9}]
