"""Do the shocks differ across firms, and are they unforeseen? Huneeus (2020), section 2.2, appendices A.2 and E.1."""

import polars as pl

from tradewake.analysis.network.in_warehouse import binned, explained, slope, used
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.contributors import count_firms, read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.regression_contributors import of_sample
from tradewake.core.sql import Connection, literal
from tradewake.settings import Settings

NAME = "shock_validity"
FLOWS = ("import", "export")


def _shares_and_later_shocks(flow: str) -> str:
    return f"""
        select firm_id, ln(weight) as y, shock as x, (firm_id, year) as cell, (country, product) as cluster
        from yearly_trade_weights left join market_shocks using (flow, country, product, year)
        where flow = '{flow}' and year > weight_year"""


def _anticipation(warehouse: Connection, flow: str) -> Estimation:
    results = slope(warehouse, _shares_and_later_shocks(flow), "market_shock")
    method = (
        "The log of a market's share in a firm's trade on that market's later shocks, with firm-year fixed effects. "
        "Standard errors are clustered by market. A slope of 0 says that firms did not foresee them (Huneeus 2020, "
        "eq. 30 and 31)."
    )
    sample = describe_sample(results, "firm-market-years")
    disclosure = of_sample(count_firms(warehouse.sql(used(_shares_and_later_shocks(flow)))))
    return Estimation(
        NAME, f"{flow}_anticipation", method, sample, results, "Do shares foretell shocks?", disclosure=disclosure
    )


def _scatter(warehouse: Connection) -> Exhibit:
    table = pl.concat(binned(warehouse, _shares_and_later_shocks(f)).with_columns(flow=pl.lit(f"{f}s")) for f in FLOWS)
    chart = Chart("points", "x", "y", panel="flow", x_label="later market shock", y_label="log share", guide="zero")
    note = "Means in 20 equal bins of the shock, both net of firm-year fixed effects."
    disclosure = DisclosureMetadata(["flow", "bin"], [read_counts(table, ["flow", "bin"])])
    return Exhibit(NAME, "shares_and_shocks", "Shares and later shocks", note, table, chart, disclosure=disclosure)


def _overlap(warehouse: Connection) -> Exhibit:
    table = warehouse.sql("""
        with markets as (
            select flow, count(*) as markets, median(n) as median_firms, avg(n) as mean_firms
            from (select flow, count(*) as n from trade_weights group by flow, country, product) group by flow
        ),
        firms as (
            select flow, count(*) as firms, median(n) as median_markets, avg(n) as mean_markets
            from (select flow, count(*) as n from trade_weights group by flow, firm_id) group by flow
        )
        from markets join firms using (flow) order by flow desc""").pl()
    note = (
        "Firms in each market, and markets of each firm, in the base year. The fewer, the more shocks differ by firm."
    )
    formats = dict.fromkeys(["median_firms", "mean_firms", "median_markets", "mean_markets"], ",.1f")
    disclosure = DisclosureMetadata(
        ["flow"], [read_counts(table, ["flow"])], quantiles=["median_firms", "median_markets"]
    )
    return Exhibit(NAME, "overlap", "Firms and their markets", note, table, formats=formats, disclosure=disclosure)


def _variance(warehouse: Connection) -> Exhibit:
    questions = {
        ("firms' shocks", "industry-year"): """
            select firm_id, {flow}_direct as y, case when industry is not null then (industry, year) end as cell
            from firm_shocks join firm_panel using (firm_id, year) where {flow}_coverage > 0""",
        ("firms' log trade", "market-year"): """
            select firm_id, ln(value) as y, (country, product, year) as cell from firm_trade where flow = '{flow}'""",
        ("markets' shocks", "country-year"): """
            select shock as y, (country, year) as cell from market_shocks where flow = '{flow}'""",
        ("markets' shocks", "product-year"): """
            select shock as y, (product, year) as cell from market_shocks where flow = '{flow}'""",
    }
    rows = [
        {"flow": flow, "variable": variable, "effects": effects} | explained(warehouse, query.format(flow=flow))
        for flow in FLOWS
        for (variable, effects), query in questions.items()
    ]
    note = (
        "The R² of each set of fixed effects alone. A high one for countries would point to exchange rates, and one "
        "for industries to shocks that firms share. With small cells, read the adjusted one (Huneeus 2020, eq. 70, "
        "71)."
    )
    table = pl.DataFrame(rows).filter(pl.col("rows") > 0)
    of_firms = " union all ".join(
        f"select '{flow}' as flow, {literal(variable)} as variable, firm_id from ({query.format(flow=flow)}) "
        "where y is not null and cell is not null"
        for flow in FLOWS
        for (variable, _), query in questions.items()
        if variable.startswith("firms")
    )
    firms = count_firms(warehouse.sql(of_firms), ["flow", "variable"])
    disclosure = DisclosureMetadata(
        ["flow", "variable", "effects"], [firms], public_rows={"variable": ["markets' shocks"]}
    )
    formats = {"r_squared": ".1%", "adjusted": ".1%"}
    return Exhibit(NAME, "variance", "What explains the shocks", note, table, formats=formats, disclosure=disclosure)


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    found = AnalysisResults()
    for flow in FLOWS:
        with found.attempt(f"{flow}_anticipation"):
            found.add(_anticipation(warehouse, flow))
    found.add(_scatter(warehouse), _overlap(warehouse), _variance(warehouse))
    return found


SHOCK_VALIDITY = Analysis(NAME, [["comtrade"]], _run, "yearly_trade_weights")
