"""Statements that break each data test of the topic `products`."""

BREAKAGES = {
    "firm_products_closes_the_products_ledger": [
        "delete from firm_products where year = 2009",
        "update firm_products set export_sales = 1.0001 * export_sales",
    ],
    "product_transitions_account_for_every_product": [
        "update product_portfolios set home_to_none = 0",
        "update product_portfolios set export_to_none = 0",
    ],
    "growth_margins_add_up": ["update growth_margins set exit = -exit", "update growth_margins set gaps = null"],
    "weights_and_dependence_are_consistent": [
        "insert into raw.sampling_weights (file_id, firm_id, year, weight) values (1, 'a', 2005, 2), (1, 'a', 2005, 3)",
        "update raw.financial_dependence set product = '10'",
    ],
}
