"""Accounts that were never meant to be pooled: two sources, or two currencies, in one country."""

from tradewake.analysis.common.currencies import doubts_about_currencies
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.notes import name_of, with_warnings
from tradewake.core.sql import Connection, literal

SOURCES = (
    "This country's accounts come from both `firms` and `amadeus`. A firm with two ids counts twice, and where one "
    "source starts or ends, its firms pass for entrants or exiters. Keep one of them."
)
CURRENCIES = "The accounts are in several currencies, whose differences pass for TFP. Load `exchange_rates`."


def warn_of_mixtures(found: AnalysisResults, warehouse: Connection, country: str) -> None:
    """On every result that they spoil, since each table may be read alone."""
    query = """
        select count(distinct firm_panel.source) > 1, count(distinct panel.currency) > 1
        from firm_panel join (from reallocation_panel where country = ?) as panel using (firm_id, year)"""
    ((sources, currencies),) = warehouse.execute(query, [country]).fetchall()
    doubts = doubts_about_currencies(
        warehouse, f"from reallocation_panel where country = {literal(country)}", pools_countries=False
    )
    doubts = [CURRENCIES, *doubts] if currencies else doubts
    for i, part in enumerate(found.parts):
        name = name_of(part)
        said: tuple[str, ...] = (SOURCES,) if sources and name != "coverage" else ()
        said += tuple(doubts) if name not in ("coverage", "turnover", "sample", "size_classes") else ()
        found.parts[i] = with_warnings(part, *said)
