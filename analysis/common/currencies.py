"""What a result on real accounts should say about their currencies."""

from tradewake.core.sql import Connection

# Each row of `firm_panel` with the rate to its national currency.
RATED_ACCOUNTS = """
    select accounts.*, national_currency, rate, basis
    from firm_panel as accounts
    cross join (select home from study_settings)
    left join national_rates as rates
        on accounts.source = rates.source and accounts.year = rates.year
        and coalesce(accounts.country, home) is not distinct from rates.country
        and accounts.currency is not distinct from rates.currency"""


def doubts_about_currencies(warehouse: Connection, firm_years: str, *, pools_countries: bool) -> list[str]:
    """`firm_years` is a query of `firm_id`, `year` and `is_deflated`."""
    ((foreign, is_unnamed),) = warehouse.execute(f"""
        select min(currency) filter (is_deflated and basis = 'no rates'),
            bool_or(currency is null) and count(distinct national_currency) > 1
        from ({RATED_ACCOUNTS}) join (select firm_id, year, is_deflated from ({firm_years})) using (firm_id, year)
        """).fetchall()
    doubts = []
    if foreign:
        doubts.append(
            f"Some accounts are in {foreign}, and are deflated by the prices of a country that had another currency, "
            "so moves of its exchange rate pass for real growth. Load `exchange_rates` for both currencies."
        )
    if is_unnamed and pools_countries:
        doubts.append(
            "Some accounts name no currency, and their countries have different ones. Do not use this result unless "
            'all amounts are in one. Load the column `currency`, or set `constants = { currency = "EUR" }` in an '
            "[[extract]] block."
        )
    return doubts
