"""Which firms the sources cover, and whether those that report links are typical. Huneeus (2020), appendix F."""

from dataclasses import replace

import polars as pl

from tradewake.analysis.network.shape import NAME
from tradewake.analysis.results.contributors import count_firms, count_with_and_without, read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.core.sql import Connection

LARGEST = 20  # industries or regions in a figure
REGISTER = """
    select firm_panel.*, 1 as firms, link_filers.firm_id is not null as is_filer
    from firm_panel left join link_filers using (firm_id, year) where source = 'firms'"""


def exhibits(warehouse: Connection, year: int) -> list[Exhibit]:
    return [_sources(warehouse), _filers(warehouse), _mix(warehouse, year)]


def wide(shares: pl.DataFrame) -> pl.DataFrame:
    return shares.pivot("name", index="year", values="share") if shares.height else shares


def _by_year(name: str, title: str, note: str, shares: pl.DataFrame, contributors: list[Contributors]) -> Exhibit:
    table = wide(shares)
    formats = dict.fromkeys(table.columns[1:], ".1%")
    return Exhibit(
        NAME, name, title, note, table, formats=formats, disclosure=DisclosureMetadata(["year"], contributors)
    )


def _sources(warehouse: Connection) -> Exhibit:
    shares = warehouse.sql("select year, found_in as name, share, ids, found from source_coverage order by 1, 2").pl()
    contributors = [read_counts(shares, ["year"], "ids")] + [
        count_with_and_without(rows, ["year"], pl.col("found"), pl.col("ids"), [str(name)])
        for (name,), rows in shares.group_by("name", maintain_order=True)
    ]
    note = (
        "Shares of the ids with positive sales. The column of firms has those that meet the definition of one "
        "(Huneeus 2020, table F.11)."
    )
    return _by_year("sources", "Ids with sales that are found elsewhere", note, shares, contributors)


def _filers(warehouse: Connection) -> Exhibit:
    shares = warehouse.sql("""
        select year, variable as name, share from filer_coverage where breakdown = 'economy' order by 1, 2""").pl()
    contributors = []
    for name in shares["name"].unique(maintain_order=True):
        sides = count_firms(warehouse.sql(REGISTER), ["year", "is_filer"], name, columns=[name])
        contributors.append(replace(sides, counts=sides.counts.drop("is_filer")))  # each side must pass
    note = "Their share of each total in `firms` (Huneeus 2020, table F.16)."
    return _by_year("filers", "What belongs to the firms that report links", note, shares, contributors)


def _mix(warehouse: Connection, year: int) -> Exhibit:
    table = warehouse.sql(f"""
        with shares as (
            select breakdown, code, total / sum(total) over same as "all firms",
                of_filers / sum(of_filers) over same as filers
            from filer_coverage where year = {year} and variable = 'sales' and breakdown != 'economy'
            window same as (partition by breakdown)
            qualify count(*) over same > 1
                and row_number() over (partition by breakdown order by total desc, code) <= {LARGEST}
        )
        unpivot shares on "all firms", filers into name among value share order by breakdown, code, among""").pl()
    coded = " union all ".join(
        f"""select firm_id, sales, is_filer, '{kind}' as breakdown, coalesce({kind}, 'unknown') as code
        from ({REGISTER}) where year = {year}"""
        for kind in ("industry", "region")
    )
    keys = ["breakdown", "code", "among"]
    contributors = [
        count_firms(
            warehouse.sql(f"select *, '{bar}' as among from ({coded}) where {who}"), keys, "sales", is_part=is_part
        )
        # The two bars differ by the firms that do not report.
        for bar, who, is_part in (
            ("all firms", "true", False),
            ("filers", "is_filer", True),
            ("filers", "not is_filer", True),
        )
    ]
    contributors[0] = replace(contributors[0], counts=contributors[0].counts.drop("among"))
    disclosure = DisclosureMetadata(keys, contributors, [Total(["share"], ["breakdown", "among"], is_disjoint=True)])
    chart = Chart("bars", "code", "share", panel="breakdown", series="among", percent=True)
    note = "Shares of sales. Bars differ where the reporting rule favours some (Huneeus 2020, figures F.10 to F.12)."
    return Exhibit(NAME, "filers_mix", f"Are those firms typical? ({year})", note, table, chart, disclosure=disclosure)
