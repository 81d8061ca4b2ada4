models:
  - name: unmatched_codes
    description: >
      One row for each flow and code in customs that world trade never has.
    columns:
      - name: kind
        description: "`country` or `product`."
      - name: flow
        description: "`import` or `export`, as home's firms see it."
      - name: code
        description: ISO3 or six digits; as the file has it where it is neither.
      - name: value
        description: Trade under this code, over all years.
    data_tests:
      - grain:
          name: unmatched_codes_grain
          arguments: {keys: [kind, flow, code]}
