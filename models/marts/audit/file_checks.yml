models:
  - name: file_checks
    description: >
      One row for each file, year, side, field and check: how its ids, units, signs and missing values compare with
      other files, years and sources. It describes confidential files, and is not released.
    config:
      meta:
        grain: [file_id, year, side, field, check_name, other]
    columns:
      - name: source
        description: The source, as in `sample_ledger`, but `tables` for all of your own tables.
      - name: file
        description: The file's path below `extracts/`.
      - name: file_id
        description: The table in that file, as in `extract_files`.
      - name: year
        description: The rows' year. Null where they have none.
      - name: side
        description: >
          Which of the file's rows: sale or purchase in links, the flow in trade, the country in Amadeus, the variable
          in a long table. Empty for all.
      - name: field
        description: The column that is checked, by our name for it. In links, the units of `value` are those of `tax` too.
      - name: check_name
        description: "`ids in common`, `spelling`, `regions in common`, `change`, `units`, `negative` or `missing`."
      - name: other
        description: What it is compared with. `accounts` are `firms` and `amadeus` together. Empty where it is nothing.
      - name: measure
        description: For `change` and `units` a ratio, the median over the same firms or other items. Otherwise a share.
      - name: counted
        description: The ids, items or rows that the measure rests on.
      - name: is_alarm
        description: Whether a build warns of it.
      - name: scale
        description: In an alarm of units or sign, the factor that would put the amounts right.
      - name: detail
        description: In some alarms, an example or the cause.
    data_tests:
      - expression_is_true:
          name: file_checks_give_shares_and_ratios
          arguments: {expression: "measure >= 0 and (measure <= 1 or check_name in ('change', 'units')) and is_alarm is not null"}
