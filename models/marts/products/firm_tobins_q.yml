models:
  - name: firm_tobins_q
    description: >
      One row for each firm and year with a `market_equity` in `firm_variables`, with its Tobin's Q. Benguria,
      Matsumoto and Saffie (2021), figure 5.
    columns:
      - name: firm_id
        description: The firm, as text.
      - name: year
        description: Calendar year.
      - name: market_equity
        description: The market value of its equity.
      - name: debt
        description: Its debt.
      - name: book_equity
        description: The book value of its equity.
      - name: tobins_q
        description: >
          Market equity plus debt, over book equity. It is null unless both equities are positive and debt is known
          and not negative.
    data_tests:
      - grain:
          name: firm_tobins_q_grain
          arguments: {keys: [firm_id, year]}
