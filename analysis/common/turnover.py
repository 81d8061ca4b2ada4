"""What a panel cannot tell of entry and exit, in words."""

import polars as pl

from tradewake.core.sql import Connection

REASONS = {
    "far fewer firms": (
        "{margin} is not shown for {years}: {other} has far fewer firms, as when filings lag or a survey changes, and "
        "rates beside such a year rest on the firms that it happens to have. If the change is real, raise "
        "`coverage_jump` under [reallocation]."
    ),
    "missed filings": (
        "{margin} is not shown for {years}: going by how often firms come back after a gap, too many of the apparent "
        "ones only missed a filing. To show it all the same, raise `missed_filing_share` under [reallocation]."
    ),
}


def read_checks(warehouse: Connection, panel: str, country: str | None = None) -> pl.DataFrame:
    """The years whose neighbour the panel has."""
    query = """
        select * exclude (panel, country) from turnover_checks
        where panel = $panel and coalesce(country = $country, true)
            and coalesce(hidden_by, '') not in ('end of the panel', 'missing year')
        order by margin, year"""
    return warehouse.sql(query, params={"panel": panel, "country": country}).pl()


def hidden_years(checks: pl.DataFrame) -> list[str]:
    hidden = checks.drop_nulls("hidden_by").group_by("margin", "hidden_by", maintain_order=True).agg("year")
    return [
        REASONS[reason].format(
            margin=margin.capitalize(),
            years=", ".join(map(str, years)),
            other="the year before" if margin == "entry" else "that year",
        )
        for margin, reason, years in hidden.rows()
    ]
