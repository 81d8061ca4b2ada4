"""The network's size, degrees and turnover. Huneeus (2020), facts 1, 3 and 4."""

import math
from collections.abc import Sequence
from typing import Any

import polars as pl

from tradewake.analysis.results.contributors import count_firms, count_sellers_and_buyers, read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.core.sql import Connection, scalar

NAME = "network_facts"
# The rows of `link_dynamics` that hold all of a firm's partners.
COMPLETE = """
    link_dynamics join complete_counts using (firm_id, year)
    where if(direction = 'upstream', has_all_suppliers, has_all_buyers)"""
TIES = """
    select firm_id, year, 'home' as place, if(direction = 'upstream', 'suppliers', 'buyers') as partners,
        value, survival, creation, value_survival, value_creation
    from link_dynamics
    union all
    select firm_id, year, 'foreign', if(flow = 'import', 'suppliers', 'buyers'),
        value, survival, creation, value_survival, value_creation
    from market_dynamics"""


def exhibits(warehouse: Connection, year: int) -> list[Exhibit]:
    ends, ever = ends_in(warehouse, year), ends_in(warehouse)
    return [
        _years(warehouse),
        _health(warehouse, year, ends),
        _degrees(warehouse, year, ends),
        _shares(warehouse, year, ends),
        _turnover(warehouse, ever),
        _turnover_by_size(warehouse, ever),
    ]


def ends_in(warehouse: Connection, year: int | None = None) -> list[Contributors]:
    """The sellers and the buyers of one year's links, or of all."""
    return ends_by_firm(warehouse, f"year = {year or 'year'}")


def ends_by_firm(
    warehouse: Connection, years: str, by: Sequence[str] = (), value: str | None = None, **how: Any
) -> list[Contributors]:
    """As `both_ends` of `firm_links`, from each firm's yearly totals, which are far fewer rows."""
    totals = warehouse.sql(f"from link_dynamics where {years}")
    sides = {"sellers": "downstream", "buyers": "upstream"}
    return [count_firms(totals.filter(f"direction = '{sides[who]}'"), by, value, who=who, **how) for who in sides]


def _years(warehouse: Connection) -> Exhibit:
    means = {"suppliers_per_buyer": "upstream", "buyers_per_seller": "downstream"}
    averaged = ", ".join(f"avg(links) filter (direction = '{side}') as {name}" for name, side in means.items())
    table = warehouse.sql(f"""
        select year, firms, links, {", ".join(means)}, value, mean_value, sd_value
        from network_summary left join (select year, {averaged} from {COMPLETE} group by year) using (year)
        order by year""").pl()
    formats = dict.fromkeys(means, ",.1f")
    note = "Links after cleaning. Values are in the currency of the files (Huneeus 2020, table F.15)."
    ends = ends_by_firm(warehouse, "true", ["year"], "value", columns=["value", "mean_value", "sd_value"])
    # A deviation is a sum of squares, which one link dominates long before it does the sum.
    squares = warehouse.sql("select *, value * value as square from firm_links")
    spread = count_sellers_and_buyers(squares, ["year"], "square", columns=["sd_value"])
    counts = [Contributors(end.counts.select("year", "n_firms"), who=end.who) for end in ends]
    counts += [
        count_firms(warehouse.sql(f"from {COMPLETE} and direction = '{side}'"), ["year"], columns=[name])
        for name, side in means.items()
    ]
    disclosure = DisclosureMetadata(["year"], [*ends, *spread, *counts])
    title, warnings = (
        "The network, year by year",
        (*_partial_years(warehouse), *_partial_filing(warehouse), *_jumps(table)),
    )
    return Exhibit(NAME, "years", title, note, table, formats=formats, warnings=warnings, disclosure=disclosure)


def _partial_years(warehouse: Connection) -> list[str]:
    years = scalar(
        warehouse,
        "select string_agg(year, ', ' order by year) from source_years where source = 'firm_to_firm' and is_partial",
    )
    return [f"Months are missing in {years}. Do not compare the totals there with other years'."] if years else []


def _partial_filing(warehouse: Connection) -> list[str]:
    if not scalar(warehouse, "select exists (from filing_years where is_partial)"):
        return []
    return [
        "Only some firms file their links. Partners per firm, degrees, shares, turnover and firms' margins describe "
        "those filers, who are seldom typical. Totals, flows, industries' margins and the input-output table lack the "
        "links among the other firms, and grow as more firms file: do not use them for the economy's."
    ]


def _jumps(years: pl.DataFrame) -> list[str]:
    change = pl.col("suppliers_per_buyer", "buyers_per_seller").log().diff().abs()
    found = years.filter(pl.any_horizontal(change > math.log(1.5)))["year"]
    if found.is_empty():
        return []
    return [
        f"Partners per firm change by more than half in {', '.join(map(str, found))}. If records were phased in or "
        "out, or a threshold moved, creation and survival are wrong there. Set `first_year` or `last_year`."
    ]


def _health(warehouse: Connection, year: int, ends: list[Contributors]) -> Exhibit:
    table = warehouse.sql("from network_health order by statistic").pl()
    odd = table.filter(~pl.col("is_typical"))["statistic"].to_list()
    warning = (
        f"The network is unlike complete ones in: {', '.join(odd)}. A reporting threshold, or a sample of firms, "
        "does this. It leaves out small partners, and so distorts counts of links, survival, and indirect shocks."
    )
    note = (
        'References are from Bacilieri et al., "Firm-level production networks: what do we (really) know?". '
        "The typical range is a rule of thumb, not a test, and small networks stray from it by chance."
    )
    title = f"Is the network complete? ({year})"
    disclosure = DisclosureMetadata(["statistic", "reference", "low", "high", "description"], ends)
    return Exhibit(NAME, "health", title, note, table, warnings=(warning,) if odd else (), disclosure=disclosure)


def _degrees(warehouse: Connection, year: int, ends: list[Contributors]) -> Exhibit:
    table = warehouse.sql(f"""
        with counts as (
            select if(direction = 'upstream', 'suppliers', 'buyers') as partners,
                ceil(pow(2, floor(log2(links) * 2) / 2))::bigint as at_least, count(*) as firms
            from {COMPLETE} and year = {year} group by all
        )
        select partners, at_least, (sum(firms) over (partition by partners order by at_least desc))::bigint as firms,
            sum(firms) over (partition by partners order by at_least desc) / sum(firms) over (partition by partners)
                as share
        from counts order by partners desc, at_least""").pl()
    chart = Chart(
        "line",
        "at_least",
        "share",
        series="partners",
        x_label="partners",
        y_label="share with at least so many",
        log=True,
    )
    note = "Among firms that have any, and whose partners are all seen. On these axes a Pareto tail is a straight line."
    keys, firms = ["partners", "at_least"], pl.col("firms")
    steps = read_counts(
        table, keys, firms - firms.shift(-1, fill_value=0).over("partners")
    )  # what two points differ by
    disclosure = DisclosureMetadata(keys, [steps, *ends], hides_rows=True)
    return Exhibit(
        NAME, "degrees", f"Numbers of suppliers and buyers ({year})", note, table, chart, disclosure=disclosure
    )


def _shares(warehouse: Connection, year: int, ends: list[Contributors]) -> Exhibit:
    shares = f"""
        select firm_id, 'costs' as share_of, cost_share as share, costs as total
        from network_shares join complete_counts using (firm_id, year)
        where year = {year} and has_sales and has_all_suppliers
        union all
        select firm_id, 'revenue', revenue_share, revenue
        from network_shares join complete_counts using (firm_id, year)
        where year = {year} and has_sales and has_all_buyers"""
    # Without an exchange rate only the firms that do not trade have a share, and they would pass for all.
    shares = (
        f"from ({shares}) qualify count(share) over (partition by share_of) = count(*) over (partition by share_of)"
    )
    table = warehouse.sql(f"""
        select share_of, count(*) as firms, avg(share) as mean, median(share) as median,
            sum(share * total) / sum(total) as of_the_total
        from ({shares}) group by all order by 1""").pl()
    rows = warehouse.sql(f"select *, share * total as linked from ({shares}) where share is not null")
    sums = [count_firms(rows, ["share_of"], value, columns=["of_the_total"]) for value in ("total", "linked")]
    disclosure = DisclosureMetadata(["share_of"], [count_firms(rows, ["share_of"]), *sums, *ends], quantiles=["median"])
    note = "Purchases from firms in costs, and sales to firms in revenue (Huneeus 2020, fact 1)."
    formats = dict.fromkeys(["mean", "median", "of_the_total"], ".1%")
    return Exhibit(
        NAME, "shares", f"How much links matter ({year})", note, table, formats=formats, disclosure=disclosure
    )


def _turnover(warehouse: Connection, ends: list[Contributors]) -> Exhibit:
    rates = ("survival", "value_survival", "creation", "value_creation")
    table = warehouse.sql(f"""
        select place, partners, count(survival) as firm_years, {", ".join(f"median({r}) as {r}" for r in rates)}
        from ({TIES}) group by all having count(survival) > 0 order by place desc, partners desc""").pl()
    note = (
        "The median over firms and years, by number and by value. Foreign partners are markets (Huneeus 2020, table 2)."
    )
    keys, ties = ["place", "partners"], warehouse.sql(TIES)
    firms = [count_firms(ties.filter(f"{rate} is not null"), keys) for rate in ("survival", "creation")]
    disclosure, formats = DisclosureMetadata(keys, [*firms, *ends], quantiles=rates), dict.fromkeys(rates, ".1%")
    return Exhibit(NAME, "survival", "Links that last a year", note, table, formats=formats, disclosure=disclosure)


def _turnover_by_size(warehouse: Connection, ends: list[Contributors]) -> Exhibit:
    table = warehouse.sql(f"""
        with ranked as (
            select *, ntile(10) over (partition by place, partners, year order by value, firm_id) as decile
            from ({TIES}) where coalesce(survival, creation) is not null
        )
        select place || ' ' || partners as margin, rate, decile, count(*) as firm_years,
            count(distinct firm_id) as firms, avg(share) as share
        from (unpivot ranked on survival, creation into name rate value share)
        group by place, partners, rate, decile order by place desc, partners desc, rate desc, decile""").pl()
    chart = Chart("line", "decile", "share", panel="margin", series="rate", x_label="decile of flows", percent=True)
    note = "Means over all years, by the firm's decile of that margin's flows in the year (Huneeus 2020, figure 1)."
    keys = ["margin", "rate", "decile"]
    disclosure = DisclosureMetadata(keys, [read_counts(table, keys), *ends])
    return Exhibit(NAME, "survival_by_size", "Survival and creation by size", note, table, chart, disclosure=disclosure)
