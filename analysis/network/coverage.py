"""What the links cover, what cleaning did, and how they add up to industries. Huneeus (2020), appendix F."""

from dataclasses import replace

import polars as pl

from tradewake.analysis.network import filers
from tradewake.analysis.network.shape import NAME, ends_by_firm, ends_in
from tradewake.analysis.results.contributors import count_firms, count_sellers_and_buyers, read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.core.sql import Connection, literal

LARGEST = 20  # industries or regions in a figure


def exhibits(warehouse: Connection, year: int) -> list[Exhibit]:
    return [
        _flows(warehouse, "industry", "industries", year),
        _flows(warehouse, "region", "regions", year),
        *_official(warehouse, year),
        *filers.exhibits(warehouse, year),
        _cleaning(warehouse),
    ]


def _flows(warehouse: Connection, kind: str, plural: str, year: int) -> Exhibit:
    table = warehouse.sql(f"""
        with flows as (
            select seller_{kind} as seller, buyer_{kind} as buyer, links, value from {kind}_flows where year = {year}
        ),
        largest as (select seller from flows group by seller order by sum(value) desc, seller limit {LARGEST})
        select if(seller in (from largest), seller, 'other') as seller,
            if(buyer in (from largest), buyer, 'other') as buyer,
            sum(links)::bigint as links, sum(value) / (select sum(value) from flows) as share
        from flows where exists (from flows where seller != 'unknown') group by 1, 2 order by 1, 2""").pl()
    chart = Chart("heat", "buyer", "seller", shade="share", x_label="buyer", y_label="seller", percent=True)
    note = f"Shares of the value of all links. The mart `{kind}_flows` has every {kind} and year."
    links = warehouse.sql(f"""
        select seller_id, buyer_id, value, coalesce(seller_{kind}, 'unknown') as seller,
            coalesce(buyer_{kind}, 'unknown') as buyer
        from labelled_links where year = {year}""")
    named = ", ".join(["'other'", *map(literal, table["seller"].unique())])
    cells = ", ".join(f"if({end} in ({named}), {end}, 'other') as {end}" for end in ("seller", "buyer"))
    ends = count_sellers_and_buyers(links.select(f"seller_id, buyer_id, value, {cells}"), ["seller", "buyer"], "value")
    disclosure = DisclosureMetadata(["seller", "buyer"], ends, [Total(["share", "links"])])
    return Exhibit(NAME, f"{kind}_flows", f"Flows between {plural} ({year})", note, table, chart, disclosure=disclosure)


def _official(warehouse: Connection, year: int) -> list[Exhibit]:
    """In the year with an official table that is nearest."""
    cells = warehouse.sql(f"""
        from io_comparison where gap is not null
        qualify rank() over (order by abs(year - {year}), year) = 1 order by seller_sector, buyer_sector""").pl()
    year = cells["year"][0] if cells.height else year
    ours = warehouse.sql(f"select coefficient from firm_io_table where is_feasible and year = {year} order by 1").pl()
    columns = {"from firms": ours["coefficient"]}
    columns |= {
        "from firms, in both": cells["coefficient"],
        "official": cells["official_coefficient"],
        "gap": cells["gap"],
    }
    summary = pl.DataFrame(
        [
            {"coefficient": name, "pairs": x.len(), "mean": x.mean(), "deviation": x.std(), "median": x.median()}
            for name, x in columns.items()
            if x.len()
        ]
    )
    note = (
        "A flow over the buying sector's sales, for pairs of sectors with links and a coefficient below one. "
        "The official table is home's in `wiod`, where the study has one (Huneeus 2020, tables F.17 and F.18)."
    )
    formats = dict.fromkeys(["mean", "deviation", "median"], ".4f")
    chart = Chart(
        "points",
        "official_coefficient",
        "coefficient",
        x_label="official",
        y_label="from firms",
        log=True,
        guide="diagonal",
    )
    whole = ends_by_firm(warehouse, f"year = {year}", value="value")
    pairs = read_counts(
        summary, ["coefficient"], "pairs", columns=["mean", "deviation", "median"], who="pairs of sectors"
    )
    disclosure = DisclosureMetadata(["coefficient"], [*whole, pairs], quantiles=["median"])
    title = f"The input-output table built from firms ({year})"
    return [
        Exhibit(NAME, "io_table", title, note, summary, formats=formats, disclosure=disclosure),
        Exhibit(
            NAME,
            "io_comparison",
            f"Its coefficients against the official ones ({year})",
            "Each point is a pair of sectors. Pairs with no official flow cannot be drawn on these axes.",
            cells,
            chart,
            disclosure=_of_sectors(warehouse, year),
        ),
    ]


def _of_sectors(warehouse: Connection, year: int) -> DisclosureMetadata:
    """A flow and its coefficient together tell the buying sector's sales."""
    sectors = """
        with sectors as (
            select industry, if(count(sector) over () > 0, sector, industry) as sector
            from industry_sectors where source = 'firms'
        )"""
    links = warehouse.sql(f"""{sectors}
        select seller_id, buyer_id, value, coalesce(sellers.sector, 'unknown') as seller_sector,
            buyers.sector as buyer_sector
        from labelled_links left join sectors as sellers on seller_industry = sellers.industry
        left join sectors as buyers on buyer_industry = buyers.industry where year = {year}""")
    sales = warehouse.sql(f"""{sectors}
        select firm_id, sales, sector as buyer_sector from firm_panel join sectors using (industry)
        where year = {year} and source = 'firms'""")
    keys = ["seller_sector", "buyer_sector"]
    return DisclosureMetadata(
        ["year", *keys, "official_value", "official_coefficient"],
        [*count_sellers_and_buyers(links, keys, "value"), count_firms(sales, ["buyer_sector"], "sales")],
        [Total(["value", "links", "coefficient", "gap"])],
    )


def _cleaning(warehouse: Connection) -> Exhibit:
    table = warehouse.sql("""
        select year, rule as name, count(*) as share from link_corrections group by all order by year, name""").pl()
    note = (
        "Links that each rule changed or dropped, and those whose reports differ. The mart `link_corrections` lists "
        "them (Huneeus 2020, tables F.12 to F.14)."
    )
    rules = table["name"].unique(maintain_order=True).to_list()
    changed = count_sellers_and_buyers(warehouse.sql("from link_corrections"), ["rule", "year"], is_part=True)
    contributors = ends_in(warehouse) + [
        replace(end, counts=end.counts.filter(rule=rule).drop("rule"), columns=[rule])
        for rule in rules
        for end in changed
    ]
    disclosure = DisclosureMetadata(
        ["year"], contributors, [Total([rule]) for rule in rules]
    )  # the ledger has the sums over years
    return Exhibit(
        NAME, "cleaning", "Cleaning, year by year", note, filers.wide(table).fill_null(0), disclosure=disclosure
    )
