"""Accounts that were never meant to be pooled: two sources, or two currencies, in one country."""

from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.notes import name_of, with_warnings
from tradewake.core.sql import Connection

SOURCES = (
    "This country's accounts come from both `firms` and `amadeus`. A firm with two ids counts twice, and where one "
    "source starts or ends, its firms pass for entrants or exiters. Keep one of them."
)
CURRENCIES = "The accounts are in several currencies, whose differences pass for TFP. Convert them, or keep one."


def warn_of_mixtures(found: AnalysisResults, warehouse: Connection, country: str) -> None:
    """On every result that they spoil, since each table may be read alone."""
    query = """
        select count(distinct source) > 1, count(distinct currency) > 1
        from firm_panel semi join (from firm_turnover where country = ?) using (firm_id, year)"""
    ((sources, currencies),) = warehouse.execute(query, [country]).fetchall()
    for i, part in enumerate(found.parts):
        name = name_of(part)
        said: tuple[str, ...] = (SOURCES,) if sources and name != "coverage" else ()
        said += (CURRENCIES,) if currencies and name not in ("coverage", "turnover", "sample", "size_classes") else ()
        found.parts[i] = with_warnings(part, *said)
