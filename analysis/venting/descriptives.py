"""Who is in the sample, and what the slump looked like (appendices C, D.2 and D.4)."""

import polars as pl

from tradewake.analysis.results.contributors import count_firms, count_with_and_without, read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.venting.tables import NAME
from tradewake.core.sql import Connection

CONTINUING = "status = 'continuing exporter'"


def sample(warehouse: Connection, firms: pl.DataFrame, controls: list[str]) -> Exhibit:
    """Every firm with accounts, by the first reason why it is not in the baseline regression."""
    earlier = warehouse.sql("""
        select coalesce(left_out, 'not at home, in other sectors, or in neither period') as outcome, count(*) as firms
        from (select distinct firm_id from firm_panel)
        left join (select firm_id, min(left_out) as left_out from venting_firm_years group by firm_id) using (firm_id)
        anti join boom_bust_changes using (firm_id) group by all order by firms desc, outcome""").pl()
    faults = {
        "has no region": pl.col("region").is_null(),
        "its region is not in regions": pl.col("province").is_null(),
        "its region has no instrument": pl.col("gravity_iv").is_null(),
    } | {f"lacks {name}": pl.col(name).is_null() for name in controls}
    outcome = pl.coalesce(
        pl.when(pl.col("status") != "continuing exporter").then("status"),
        *(pl.when(fault).then(pl.lit(name)) for name, fault in faults.items()),
        pl.lit("in the sample"),
    )
    later = firms.group_by(outcome=outcome).agg(firms=pl.len().cast(pl.Int64)).sort("outcome")
    warnings = tuple(
        f"Continuing exporters left out: {count:,} ({fault}). See `region_instruments` and the build's warnings."
        for fault, count in later.rows()
        if "region" in fault
    )
    years = warehouse.sql(
        "select left_out, count(*) from venting_firm_years where left_out != '' group by 1 order by 1"
    )
    note = "Each firm counts once, under the first rule that it fails."
    table = pl.concat([earlier, later])
    disclosure = DisclosureMetadata(
        ["outcome"], [read_counts(table, ["outcome"])], [Total(["firms"], is_disjoint=True)], note=note
    )
    if counts := ", ".join(f"{count:,} ({reason})" for reason, count in years.fetchall()):
        note += f" Years that are in no mean: {counts}."
    return Exhibit(NAME, "sample", "The sample", note, table, warnings=warnings, disclosure=disclosure)


def exhibits(warehouse: Connection) -> list[Exhibit]:
    return [_years(warehouse), _sectors(warehouse), _provinces(warehouse), _home_bias(warehouse)]


def _years(warehouse: Connection) -> Exhibit:
    table = warehouse.sql(f"""
        select 'vehicles per head' as measure, year, sum(vehicles) / sum(population) as value, null::bigint as firms
        from region_years semi join (from region_instruments where local_iv is not null) using (region)
        where period is not null and vehicles_per_head > 0 group by year
        union all
        select 'exports over sales', year, sum(exports) / sum(sales), count(*)
        from venting_firm_years semi join (from boom_bust_changes where {CONTINUING}) using (firm_id)
        where left_out is null group by year
        union all
        select 'log domestic sales per firm', year, ln(nullif(avg(domestic_sales), 0)), count(*)
        from venting_firm_years where left_out is null group by year
        order by measure desc, year""").pl()
    chart = Chart("line", "year", "value", panel="measure", same_scale=False)
    rows = warehouse.sql(f"""
        with firms as (from venting_firm_years where left_out is null),
        exporters as (from firms semi join (from boom_bust_changes where {CONTINUING}) using (firm_id))
        select firm_id, year, 'exports over sales' as measure, part, amount
        from (unpivot exporters on exports, sales into name part value amount)
        union all
        select firm_id, year, 'log domestic sales per firm', 'all', domestic_sales from firms""")
    sums = Contributors(count_firms(rows, ["measure", "year", "part"], "amount").counts.drop("part"))
    disclosure = DisclosureMetadata(["measure", "year"], [sums], public_rows={"measure": ["vehicles per head"]})
    note = "Vehicles are those of regions without gaps, and exports are continuing exporters' (figures C.1 and D.9)."
    return Exhibit(NAME, "years", "The slump", note, table, chart, disclosure=disclosure)


def _sectors(warehouse: Connection) -> Exhibit:
    rows = f"from boom_bust_means semi join (from boom_bust_changes where {CONTINUING}) using (firm_id)"
    table = warehouse.sql(f"""
        select sector, period, sum(exports) / sum(sales) as export_share, count(*) as firms
        {rows} group by all order by sector, period""").pl()
    keys = ["sector", "period"]
    disclosure = DisclosureMetadata(
        keys, [count_firms(warehouse.sql(rows), keys, value) for value in ("exports", "sales")]
    )
    chart = Chart("bars", "sector", "export_share", series="period", x_label="sector", percent=True)
    note = "Continuing exporters (figure D.10)."
    return Exhibit(NAME, "sectors", "Exports over sales, by sector", note, table, chart, disclosure=disclosure)


def _provinces(warehouse: Connection) -> Exhibit:
    table = warehouse.sql("""
        with provinces as (
            select province, avg(domestic_growth) as sales, avg(local_iv) as vehicles, count(*) as firms,
                count(exports_growth) as exporters
            from boom_bust_changes where domestic_growth is not null and local_iv is not null group by province
        )
        select province, (vehicles - avg(vehicles) over ()) / nullif(stddev(vehicles) over (), 0) as vehicles,
            (sales - avg(sales) over ()) / nullif(stddev(sales) over (), 0) as domestic_sales, exporters, firms
        from provinces order by province""").pl()
    note = (
        "Each point is a province: its firms' mean log changes, in standard deviations across provinces (appendix C.4)."
    )
    chart = Chart(
        "points", "vehicles", "domestic_sales", x_label="vehicles per head", y_label="domestic sales", guide="zero"
    )
    exporters = count_with_and_without(table, ["province"], pl.col("exporters"), pl.col("firms"), ["exporters"])
    totals = [Total(columns, is_disjoint=True) for columns in (["firms", "domestic_sales", "vehicles"], ["exporters"])]
    disclosure = DisclosureMetadata(["province"], [read_counts(table, ["province"]), exporters], totals)
    return Exhibit(NAME, "provinces", "Where vehicles and sales fell", note, table, chart, disclosure=disclosure)


def _home_bias(warehouse: Connection) -> Exhibit:
    table = warehouse.sql("""
        select sum(value * same_place) / sum(value) as own_region,
            sum(value * same_province) / sum(value) as own_province,
            (select nullif(count(distinct seller), 0) from gravity_flows where level = 'firm') as firms
        from gravity_flows where level = 'region' and same_province is not null having sum(value) > 0""").pl()
    note = "Shares of shipments that stay in the seller's own region and province (appendix D.4)."
    flows = warehouse.sql("from gravity_flows where level = 'firm' and same_province is not null")
    parts = [flows, *(flows.filter(f"{name}::integer = 1") for name in ("same_place", "same_province"))]
    disclosure = DisclosureMetadata(
        [], [count_firms(rows, [], "value", "seller", who="sellers", is_part=rows is not flows) for rows in parts]
    )
    formats = {"own_region": ".1%", "own_province": ".1%"}
    return Exhibit(NAME, "home_bias", "Home bias", note, table, formats=formats, disclosure=disclosure)
