"""Changes in how accounts were collected, which pass for changes in the firms."""

from math import log

import polars as pl

from tradewake.analysis.common.turnover import read_checks
from tradewake.core.sql import Connection

FEWEST_FIRMS = 20  # in two years running, for their median or share to tell anything
LARGEST_CHANGE = 1.5  # the factor by which the median firm's sales can move in a year
MOST_RECODED = 0.25  # the share of firms that can change industry in a year


def breaks_in_accounts(warehouse: Connection, country: str | None = None) -> list[str]:
    """Warnings for any result that compares years. Without `country`, they cover all."""
    query = """
        with panel as (
            select firm_id, year, source, currency, industry, log_sales, firms.country
            from production_panel join firm_turnover as firms using (firm_id, year)
            where coalesce(firms.country = $country, true)
        )
        select this.year, count(*) as firms,
            median(this.log_sales - before.log_sales) filter (this.currency is not distinct from before.currency)
                as growth,
            avg((this.industry != before.industry)::integer) as recoded
        from panel as this
        join panel as before
            on this.firm_id = before.firm_id and this.source = before.source and this.year = before.year + 1
        group by this.country, this.year"""
    years = warehouse.sql(query, params={"country": country}).pl().filter(pl.col("firms") >= FEWEST_FIRMS)
    thin = read_checks(warehouse, "accounts", country).filter(hidden_by="far fewer firms")
    found = {
        (
            "Far fewer firms have accounts in {} than in a neighbouring year. Do not compare such a year's totals, "
            "means or dispersion with another's: they are of other firms."
        ): thin["year"] - (thin["margin"] == "entry"),
        (
            "The median firm's sales rise by over a half, or fall by over a third, in {}. A new unit of money, high "
            "inflation or accounts of a part of a year would pass for productivity. Set `scale` for those files, load "
            "`deflators`, or give `months`."
        ): years.filter(pl.col("growth").abs() > log(LARGEST_CHANGE))["year"],
        (
            "Over a quarter of the firms change industry in {}. If the classification changed, a code mixes two "
            "industries, and firms that closed earlier are compared only with each other. Give all years in one "
            "classification."
        ): years.filter(pl.col("recoded") > MOST_RECODED)["year"],
    }
    return [text.format(", ".join(map(str, when.unique().sort()))) for text, when in found.items() if len(when)]
