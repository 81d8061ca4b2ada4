"""The exhibits that describe the warehouse itself. With `declared`, they also count the firms behind them."""

import math
from dataclasses import replace

import polars as pl
from duckdb import DuckDBPyRelation

from tradewake.analysis.output.report.ledger import ledger
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.contributors import count_firms, read_counts
from tradewake.analysis.results.disclosure import PUBLIC, Contributors, DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.core.sql import Connection, literal, scalar
from tradewake.warehouse.connection import marts_of

PROXIES = ("down_im", "up_im", "im", "down_ex", "up_ex", "ex")
FLOWS = ("import", "export")
BINS = 40  # at most
MEASURES = {"covered": "Base-year weight with a shock", "matched": "Customs value with a market in world trade"}
TRADERS = "firm_shocks join (select distinct firm_id, flow from trade_weights) using (firm_id)"
TRADE = "select trade.*, status from firm_trade as trade join customs_markets using (year, flow, country, product)"


def overview(warehouse: Connection, *, declared: bool) -> dict[str, AnalysisResults]:
    """By section."""
    return {
        "shocks": _shocks(warehouse, declared),
        "proxies": _proxies(warehouse),
        "industry": _industries(warehouse),
        "ledger": ledger(warehouse, declared),
    }


def _shocks(warehouse: Connection, declared: bool) -> AnalysisResults:
    found = AnalysisResults()
    if not scalar(warehouse, "select exists (from market_shocks)"):
        return AnalysisResults(omitted=["Shocks need two consecutive years of `comtrade`."])
    if scalar(warehouse, "select exists (from trade_weights)"):
        declared &= {"firm_trade", "customs_markets"} <= marts_of(warehouse)
        found.add(_coverage(warehouse, declared), _unmatched(warehouse, declared))
    else:
        found.omitted.append("Firms' shocks and their coverage need `customs` in the base year.")
    found.add(*_histograms(warehouse))
    return found


def _coverage(warehouse: Connection, declared: bool) -> Exhibit:
    table = warehouse.sql(f"""
        select '{MEASURES["covered"]}' as measure, flow, year,
            avg(if(flow = 'import', import_coverage, export_coverage)) as share
        from {TRADERS} group by flow, year
        union all
        select '{MEASURES["matched"]}', flow, year, matched_share from market_match
        order by measure, flow desc, year""").pl()
    note = (
        "On the left, the mean over traders. A market without a shock adds 0 to a firm's shock. Regressions "
        "control for that share, and leave out the firms below `min_coverage`."
    )
    chart = Chart("line", "year", "share", panel="measure", series="flow", percent=True)
    disclosure = _of_coverage(warehouse) if declared else None
    return Exhibit("shocks", "coverage", "Coverage", note, table, chart, disclosure=disclosure)


def _of_coverage(warehouse: Connection) -> DisclosureMetadata:
    keys = ["measure", "flow", "year"]
    traders = count_firms(warehouse.sql(f"select *, '{MEASURES['covered']}' as measure from {TRADERS}"), keys)
    trade = warehouse.sql(f"select *, '{MEASURES['matched']}' as measure, status = 'matched' as side from ({TRADE})")
    sides = count_firms(trade, [*keys, "side"], "value").counts.drop("side")
    return DisclosureMetadata(keys, [Contributors(pl.concat([traders.counts, sides], how="diagonal_relaxed"))])


def _unmatched(warehouse: Connection, declared: bool) -> Exhibit:
    table = warehouse.sql("select code, kind, flow, value from unmatched_codes order by value desc, code limit 10").pl()
    note = "Values are over all years, in the currency of the files. The mart `unmatched_codes` has every such code."
    exhibit = Exhibit("shocks", "unmatched", "The largest codes in customs that world trade never has", note, table)
    if not declared or table.is_empty():
        return exhibit
    # What is no code at all is in no mart with its firms, so it never leaves: it could be anything, even an id.
    rows = warehouse.sql(f"""
        select firm_id, value, flow, 'product' as kind, product as code from firm_trade where product != '000000'
        union all
        select firm_id, value, flow, 'country', country from ({TRADE})
        where status = 'country not in world trade' and country != 'ZZZ'""")
    keys = ["code", "kind", "flow"]
    totals = [Total(["value"], ["kind", "flow"])]
    return replace(
        exhibit, disclosure=DisclosureMetadata(keys, [count_firms(rows, keys, "value")], totals, hides_rows=True)
    )


def _histogram(warehouse: Connection, name: str, values: str) -> pl.DataFrame:
    """Binned in the warehouse, where there may be millions. Edges are round numbers, so that none is a firm's."""
    low, high = scalar(warehouse, f"select quantile_cont(x, [0.005, 0.995]) from ({values})") or (0, 0)
    least = max(high - low, 0.01) / BINS
    width = next(w for step in (1, 2, 2.5, 5, 10) if (w := step * 10.0 ** math.floor(math.log10(least))) >= least)
    return warehouse.sql(f"""
        select '{name}' as shock, round(bin * {width}::double, 9) as low, round((bin + 1) * {width}::double, 9) as high,
            count(*) as count, count(distinct firm_id) as firms
        from (
            select *, least(greatest(floor(x / {width}), {math.floor(low / width)}), {math.floor(high / width)}) as bin
            from ({values})
        )
        group by bin order by bin""").pl()


def _histograms(warehouse: Connection) -> list[Exhibit]:
    markets = pl.concat(
        _histogram(
            warehouse, f"{flow} markets", f"select null as firm_id, shock as x from market_shocks where flow = '{flow}'"
        )
        for flow in FLOWS
    ).drop("firms")
    firms = pl.concat(
        _histogram(warehouse, name, f"select firm_id, {name} as x from firm_shocks where {name} != 0")
        for name in (f"{flow}_{reach}" for flow in FLOWS for reach in ("direct", "upstream", "downstream"))
    )
    chart = Chart("histogram", "low", "count", high="high", panel="shock", x_label="log change", same_scale=False)
    ends = "The outer 0.5% joins the end bins."
    of_markets = f"Counts of market-years. Import shocks are changes in prices, export shocks changes in demand. {ends}"
    of_firms = (
        "Counts of firm-years whose shock is not 0. Upstream shocks are the suppliers', downstream shocks the "
        f"buyers'. {ends}"
    )
    keys = ["shock", "low", "high"]
    disclosure = DisclosureMetadata(
        keys, [read_counts(firms, keys)], [Total(["count", "firms"], ["shock"])], hides_rows=True
    )
    return [
        Exhibit("shocks", "markets", "Markets' shocks", of_markets, markets, chart, disclosure=PUBLIC),
        Exhibit("shocks", "firms", "Firms' shocks", of_firms, firms, chart, disclosure=disclosure),
    ]


def _proxies(warehouse: Connection) -> AnalysisResults:
    table = warehouse.sql(f"""
        select proxy, year, avg(x) as mean, quantile_cont(x, 0.25) as p25, quantile_cont(x, 0.75) as p75
        from (unpivot supply_chain_proxies on {", ".join(PROXIES)} into name proxy value x)
        group by proxy, year order by list_position({list(PROXIES)}, proxy), year""").pl()
    if table.is_empty():
        return AnalysisResults(omitted=["Proxies need `wiod`."])
    note = (
        "Unweighted means over countries and industries, with the middle half shaded. They also move where the tables' "
        "countries or industries change. `im` and `ex` are an industry's own import and export shares of inputs; "
        "`down` weighs its domestic buyers' shares, and `up` its suppliers' (Merlevede and Theodorakopoulos 2021, eq. "
        "1 to 4). Those of exports need a world table."
    )
    chart = Chart("line", "year", "mean", "p25", "p75", panel="proxy", same_scale=False)
    return AnalysisResults(
        [Exhibit("proxies", "by_year", "The proxies by year", note, table, chart, disclosure=PUBLIC)]
    )


def _in_one_currency(warehouse: Connection) -> tuple[DuckDBPyRelation, str | None]:
    """Firms' sales and, if they are in several currencies, the commonest, to which they are converted."""
    rows = warehouse.sql("select *, false as lacks_rate from firm_panel")
    if "currency" not in rows.columns or scalar(warehouse, "select count(distinct currency) < 2 from firm_panel"):
        return rows, None
    commonest = (
        "select currency from firm_panel where currency is not null group by 1 order by count(*) desc, 1 limit 1"
    )
    currency = scalar(warehouse, commonest)
    rates = "exchange_rates"
    if rates not in marts_of(warehouse):
        rates = "(select '' as currency, 0 as year, 1 as per_usd where false)"
    rows = warehouse.sql(f"""
        select firm_id, industry, accounts.year,
            case when accounts.currency != {literal(currency)} then goal.per_usd / own.per_usd else 1 end as rate,
            accounts.sales * rate as sales, rate is null and accounts.sales is not null as lacks_rate
        from firm_panel as accounts
        left join {rates} as own on accounts.year = own.year and accounts.currency = own.currency
        left join {rates} as goal on accounts.year = goal.year and goal.currency = {literal(currency)}""")
    return rows, currency


def _industries(warehouse: Connection) -> AnalysisResults:
    rows, currency = _in_one_currency(warehouse)
    sales = "case when not bool_or(lacks_rate) then sum(sales) end as sales"
    table = rows.aggregate(f"industry, year, count(distinct firm_id) as firms, {sales}", "industry, year")
    table = table.order("industry, year").pl()
    if table.is_empty():
        return AnalysisResults(omitted=["Industries need `firms` or `amadeus`."])
    keys = ["industry", "year"]
    contributors = [read_counts(table, keys), count_firms(rows, keys, "sales", columns=["sales"], is_part=True)]
    disclosure = DisclosureMetadata(keys, contributors, [Total(["sales", "firms"], ["year"], is_disjoint=True)])
    note = f"All of `firm_panel`. Sales are at current prices, in {currency or 'the currency of the files'}."
    no_rate = "The accounts are in several currencies. Sales are left out where one has no rate in `exchange_rates`."
    warnings = (no_rate,) if currency and rows.filter("lacks_rate").limit(1).fetchall() else ()
    return AnalysisResults(
        [Exhibit("industry", "summary", "Firms and sales", note, table, warnings=warnings, disclosure=disclosure)]
    )
