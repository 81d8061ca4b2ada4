sources:
  - name: raw
    tables:
      - name: firm_to_firm
        description: Declarations or invoices between firms.

models:
  - name: stg_firm_to_firm
    description: >-
      Each declaration or invoice, turned so that it runs from seller to buyer, with the side that reported it. Tax is
      still tax.
    config:
      meta:
        grain: {rows_of: [raw.firm_to_firm]}
        ledger:
          excludes: [firms, links]
          first_rules:
            - rule: tax to value
              kind: adjusted
              description: Tax is divided by `vat_rate`.
          rules:
            - rule: no year, seller or buyer
              kind: dropped
              description: A key is missing.
            - rule: no value
              kind: dropped
              description: Neither a value nor a credit note is given.
            - rule: self-link
              kind: dropped
              description: Seller and buyer are the same firm.
            - rule: reported by the buyer
              kind: dropped
              description: With `two_sided = false`, only sellers' reports count.
            - rule: summed by pair, year and reporter
              kind: merged
              description: Each reporter's rows are added up, identical ones too.
            - rule: credit notes
              kind: adjusted
              description: Credit notes are subtracted.
            - rule: sum is not positive
              kind: dropped
              description: The reporter's net sum is zero or less.
            - rule: both sides report
              kind: merged
              description: The sum of the side in `prefer` stands and the other is left out.
            - rule: other side is missing
              kind: adjusted
              description: >-
                Both firms file that year, and one has no positive sum for the link. The other's stands for both.
            - rule: above sales
              kind: adjusted
              description: A link above its seller's sales takes the pair's highest value within them, in any year.
            - rule: above sales in every year
              kind: adjusted
              description: A link above its seller's sales, whose pair has no value within them, is set to those sales.
            - rule: outlier
              kind: adjusted
              description: A small firm's huge and unusual report takes the highest of its other values.
            - rule: inconsistent over time
              kind: adjusted
              description: A spike in a stable relationship takes the highest of the pair's other values.
            - rule: not a firm
              kind: dropped
              description: The seller's or buyer's accounts show no sales, no inputs or too few employees.
            - rule: not known to be a firm
              kind: dropped
              description: The seller or buyer lacks the accounts that would tell.
