"""Statements that break each data test of the topic `core`."""

BREAKAGES = {
    "years_are_whole": ["update source_years set is_partial = true, months = 3 where year = 2009"],
    "cleaning_is_plausible": [
        "insert into intermediate.int_links_above_sales by name select year from firm_links",
        "update intermediate.int_links set dropped_by = 'not a firm' where year = 2005",
        "delete from intermediate.int_firm_status where year = 2005",
        "update intermediate.int_outlier_values set currency = null; update raw.settings set outlier_value = null",
        "update intermediate.int_outlier_values set threshold = null",
    ],
    "firm_turnover_enters_and_exits_once": [
        "update firm_turnover set arrival = 'entry' where arrival = 'gap'",
        "update firm_turnover set departure = 'exit' where departure = 'gap'",
    ],
    "firm_links_are_positive_and_between_two_firms": [
        "update firm_links set buyer_id = seller_id",
        "update firm_links set value = 0",
    ],
    "firm_trade_is_positive_and_coded": ["update firm_trade set product = '1234'", "update firm_trade set value = -1"],
    "industry_accounts_closes_the_wiod_accounts_ledger": ["insert into industry_accounts (value) values (1)"],
    "io_flows_conserve_value": ["update intermediate.int_io_flows set exported = exported + 1"],
    "exchange_rates_are_usable": [
        "insert into intermediate.int_exchange_rate_rows values ('SEK', 2005, 7, 'own', 'conflicting rates')",
        "insert into intermediate.int_exchange_rate_rows values ('USD', 2005, 1.2, 'own', 'the dollar itself')",
        "insert into exchange_rates values ('JPY', 2005, 0.01, 'own'); "
        "insert into intermediate.int_conversions (from_currency) values ('JPY')",
        "insert into exchange_rates values ('TRY', 2004, 1.4e6, 'own'), ('TRY', 2005, 1.3, 'own'); "
        "insert into intermediate.int_conversions (from_currency) values ('TRY')",
    ],
    "accounts_are_converted": [
        "update intermediate.int_common_accounts set lacks_rate = true",
        "update intermediate.int_register set lacks_rate = true",
        "update intermediate.int_national_rates set basis = 'exchange_rates', rate = null, currency = 'USD'",
        "insert into intermediate.int_amadeus_currencies (file_id) values (1)",
    ],
    "vat_rate_is_set": ["update raw.firm_to_firm set tax = 1"],
    "countries_are_known": ["update firm_trade set country = 'GER'"],
    "customs_name_their_markets": ["update firm_trade set country = 'ZZZ' where country = 'USA'"],
    "hs_revisions_are_converted": ["update intermediate.int_hs_conversion set to_revision = revision"],
    "conversion_weights_sum_to_one": ["update raw.concordances set weight = 0.5"],
    "world_trade_is_consistent": [
        f"update intermediate.int_market_totals set {change}"
        for change in ("flows = 0", "home_value = 2 * world_value", "home_quantity = null")
    ],
    "monthly_trade_covers_the_year": ["update intermediate.int_market_trade set months = 63"],
    "io_tables_are_consistent": [
        "update intermediate.int_io_flows set imported = -1",
        "update intermediate.int_io_industries set row_sum = row_sum / 2",
        "update intermediate.int_io_tables set is_chosen = false",
        "update intermediate.int_io_industries set industry = 'households'",
        "insert into code_lists.io_codes values ('C20', 'final')",
    ],
    "accounts_are_consistent": [
        "update intermediate.int_account_rows set year = 2005",
        "update intermediate.int_firm_accounts set sales = -1",
        "update intermediate.int_firm_accounts set months = 9",
        "update intermediate.int_firm_accounts set basis = 'consolidated' where year = 2005",
    ],
    "price_indices_are_positive": ["update price_indices set materials = 0"],
    "accounts_find_their_prices": [
        "delete from intermediate.int_price_indices where year = 2005",
        "update intermediate.int_price_series set price = null where code = '28'",
        "update intermediate.int_price_rows set dropped_by = 'conflicting values'",
    ],
    "tariffs_can_be_used": [
        f"update intermediate.int_tariff_rows set {change}"
        for change in ("reporter = 'USA'", "reporter = 'USA' where year = 2005", "dropped_by = 'group of countries'")
    ]
    + ["update intermediate.int_hs_conversion set to_revision = 2022"],
    "firm_variables_are_consistent": [
        "insert into raw.firm_variables select * replace (value + 1 as value) from raw.firm_variables",
    ],
    "firm_variables_grain": ["insert into firm_variables from firm_variables limit 1"],
}
