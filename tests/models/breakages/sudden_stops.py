"""Statements that break each data test of the topic `sudden_stops`."""

ROWS = "update intermediate.int_macro_rows set"
BREAKAGES = {
    "int_macro_rows_closes_the_macro_ledger": [f"{ROWS} dropped_by = null"],
    "sudden_stops_have_years_and_a_measure": [
        "update sudden_stops set end_year = start_year - 1",
        "update sudden_stops set dated_by = null",
    ],
    "macro_series_are_usable": [
        f"{ROWS} dropped_by = 'variable is not used' where variable = 'tfp'",
        f"{ROWS} dropped_by = 'impossible value' where year = 1990",
        f"{ROWS} dropped_by = 'file has two values' where year = 1990",
        f"{ROWS} edition = 2 where year > 1990",
        "update country_panel set country = 'GER' where country = 'ESP'",
        "update raw.macro set vintage = null, last_actual_year = null",
    ],
    "sudden_stops_can_be_dated": [
        "update intermediate.int_country_years set gdp_usd = gdp_usd / 1e9",
        "update intermediate.int_country_years set real_gdp_pc_growth = null",
        "update sudden_stops set regime_basis = 'coarse'",
        "update sudden_stops set end_year = 2010",
        "insert into raw.macro_episodes (file_id, country, start_year, end_year) values (0, 'CHL', 1999, 1998)",
    ],
}
