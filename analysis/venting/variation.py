"""How far local changes differ, and how well the firms track the national accounts (figures C.3, C.4 and C.6)."""

import polars as pl

from tradewake.analysis.common.national_accounts import beside_totals, contributors_of_sums
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.contributors import count_firms, read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.venting.tables import NAME
from tradewake.core.sql import Connection, scalar

WIDTH, REACH = 0.5, 4  # of a bin, and of the outermost one, in standard deviations
BINS = f"Bins are {WIDTH} wide, and those at ±{REACH} hold the tails."


def _histogram(scores: pl.DataFrame) -> pl.DataFrame:
    """`scores` has `measure`, `z` and `firms`. Each row counts once, and empty bins are kept."""
    edge = int(REACH / WIDTH)
    place = (pl.col("z") / WIDTH + 0.5).floor().clip(-edge, edge).cast(pl.Int64)
    counts = scores.drop_nulls("z").group_by("measure", bin=place).agg(pl.sum("firms"), rows=pl.len())
    return (
        counts.select("measure")
        .unique()
        .join(pl.DataFrame({"bin": range(-edge, edge + 1)}), how="cross")
        .join(counts, on=["measure", "bin"], how="left")
        .fill_null(0)
        .sort("measure", "bin")
        .select(
            "measure",
            "firms",
            deviation=pl.col("bin") * WIDTH,
            density=pl.col("rows") / pl.sum("rows").over("measure") / WIDTH,
        )
    )


def _of_bins(table: pl.DataFrame, note: str) -> DisclosureMetadata:
    keys = ["measure", "deviation"]
    totals = [Total(["density", "firms"], ["measure"], is_disjoint=True)]
    return DisclosureMetadata(keys, [read_counts(table, keys)], totals, note=note)


def within_provinces(warehouse: Connection) -> Exhibit:
    scores = warehouse.sql("""
        select measure, 1 as firms,
            if(stddev(change) over own > 1e-12, (change - avg(change) over own) / stddev(change) over own, null) as z
        from (
            unpivot (from boom_bust_changes where status = 'continuing exporter')
            on local_iv as "local instrument", gravity_iv as "gravity instrument" into name measure value change
        )
        window own as (partition by measure, province)""").pl()
    note = (
        "Continuing exporters' instruments, less their province's mean and over its standard deviation (figure C.6). "
        f"{BINS}"
    )
    disclosure = _of_bins(table := _histogram(scores), note)
    flat = scores.filter(pl.col("z").is_null()).group_by("measure").len().sort("measure")
    if counts := ", ".join(f"{count:,} ({measure})" for measure, count in flat.rows()):
        note += f" Firms left out, since their province has no variation: {counts}."
    chart = Chart("line", "deviation", "density", series="measure", x_label="standard deviations", y_label="density")
    return Exhibit(
        NAME, "within_provinces", "The instruments within provinces", note, table, chart, disclosure=disclosure
    )


def local_changes(warehouse: Connection) -> Exhibit:
    scores = warehouse.sql("""
        with changes as (
            unpivot (from boom_bust_changes where domestic_growth is not null and local_iv is not null)
            on domestic_growth as "domestic sales", local_iv as "vehicles per head" into name measure value change
        ),
        nation as (
            select measure, avg(change) as centre, stddev(change) as spread
            from (select measure, avg(change) as change from changes group by measure, province)
            group by measure having spread > 1e-12
        )
        select measure, count(*) as firms, avg((change - centre) / spread) as z
        from changes join nation using (measure) group by measure, region""").pl()
    note = (
        "Regions, each counted once, by their firms' mean log change. It is measured from the mean of the provinces, "
        f"in standard deviations across them, as in the maps of figure C.4. {BINS}"
    )
    chart = Chart("line", "deviation", "density", series="measure", x_label="standard deviations", y_label="density")
    disclosure = _of_bins(table := _histogram(scores), note)
    return Exhibit(NAME, "local_changes", "The slump, region by region", note, table, chart, disclosure=disclosure)


def national_growth(warehouse: Connection) -> Exhibit:
    """Each rate compares two calendar years over the sectors that have totals in both."""
    sample = "select firm_id, year from venting_firm_years where left_out is null"
    cells, warnings = beside_totals(warehouse, sample, scalar(warehouse, "select home from study_settings"))
    disclosure = _of_growth(warehouse, cells)
    cells = cells.group_by("measure", "sector", "year").agg(pl.sum("ours", "firms"), pl.first("total"))
    pairs = cells.join(cells.with_columns(pl.col("year") + 1), on=["measure", "sector", "year"], suffix="_before")
    rates = pairs.group_by("measure", "year").agg(
        sample=pl.when(pl.sum("ours_before") > 0).then(pl.sum("ours") / pl.sum("ours_before") - 1),
        nation=pl.sum("total") / pl.sum("total_before") - 1,
        firms=pl.min_horizontal(pl.sum("firms"), pl.sum("firms_before")),
    )
    exports = warehouse.sql("""
        with sums as (
            select year, sum(exports) as value, count(*) filter (exports > 0) as firms
            from venting_firm_years where left_out is null group by year
        ),
        rates as (  -- from customs' currency to that of the sample
            select year, rate from customs_rates
            where currency is not distinct from (
                select currency from firm_panel semi join venting_firm_years using (firm_id, year)
                group by currency order by count(*) desc, currency limit 1
            )
        )
        select 'exports' as measure, this.year, this.value / nullif(previous.value, 0) - 1 as sample,
            (1 + growth) * rate_now.rate / rate_before.rate - 1 as nation,
            least(this.firms, previous.firms) as firms
        from sums as this join sums as previous on this.year = previous.year + 1
        join growth_margins as customs on customs.year = this.year
        join rates as rate_now on rate_now.year = this.year
        join rates as rate_before on rate_before.year = previous.year
        where source = 'customs' and flow = 'export' and sector = 'total' and nation is not null""").pl()
    rates = pl.concat([rates, exports], how="vertical_relaxed")
    table = rates.unpivot(index=["measure", "year", "firms"], variable_name="series", value_name="growth")
    if table.is_empty():
        raise EstimationError("It needs firms and totals in two consecutive years.")
    note = (
        "Yearly growth, at current prices, of the sums over the firms in the means and of their sectors' national "
        "accounts. The nation's exports are all those in `customs`, in the accounts' currency. `firms` is that "
        "of the year with fewer (figure C.3)."
    )
    chart = Chart("line", "year", "growth", panel="measure", series="series", percent=True, guide="zero")
    table = table.sort("measure", "series", "year")
    return Exhibit(
        NAME, "national_growth", "The firms beside the nation", note, table, chart, {}, tuple(warnings), disclosure
    )


def _of_growth(warehouse: Connection, cells: pl.DataFrame) -> DisclosureMetadata:
    """A rate rests on the sums of both its years."""
    keys, counts = ["measure", "year"], []
    exports = ("exports from venting_firm_years where left_out is null", "value from firm_trade where flow = 'export'")
    for lag in (0, 1):
        other = cells.with_columns(pl.col("year") + 1 - lag)
        moved = cells.with_columns(pl.col("year") + lag)
        counts.append(contributors_of_sums(moved.join(other, [*keys, "sector"], "semi"), keys))
        for source in exports:
            rows = warehouse.sql(f"select firm_id, 'exports' as measure, year + {lag} as year, amount: {source}")
            counts.append(count_firms(rows.filter("amount > 0"), keys, "amount").counts)
    return DisclosureMetadata([*keys, "series"], [Contributors(pl.concat(counts, how="vertical_relaxed"))])


def add_variation(found: AnalysisResults, warehouse: Connection) -> None:
    found.add(local_changes(warehouse), within_provinces(warehouse))
    with found.attempt("national_growth"):
        found.add(national_growth(warehouse))
