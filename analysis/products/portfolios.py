"""Tables of firms' products and their transitions. Benguria, Matsumoto and Saffie (2021), appendix G."""

import polars as pl

from tradewake.analysis.common.crises import jumps
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.contributors import count_firms, count_with_and_without, read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.core.sql import Connection

NAME = "product_margins"
PAPER = "Benguria, Matsumoto and Saffie 2021"
TRANSITIONS = ("none_to_home", "home_to_export", "home_to_none", "export_to_home", "none_to_export", "export_to_none")
MOST = 10  # products; firms with more are counted with these


def add_tables(found: AnalysisResults, warehouse: Connection, year: int) -> None:
    """`year` is that of the cross-sections."""
    found.add(*_transitions(warehouse, year), _export_entry(warehouse), _industries(warehouse, year))
    counts = warehouse.sql(f"""
        select if(is_exporter, 'exporters', 'others') as status, least(products, {MOST}) as products,
            count(*) as firms, count(*) / sum(count(*)) over (partition by status) as share
        from product_portfolios where year = {year} group by 1, 2 order by 1, 2""").pl()
    note = f"Shares of firms by their number of products; {MOST} stands for {MOST} or more ({PAPER}, figure 3)."
    chart = Chart("line", "products", "share", series="status", x_label="products", percent=True)
    keys = ["status", "products"]
    disclosure = DisclosureMetadata(
        keys, [read_counts(counts, keys)], [Total(["firms", "share"], ["status"], is_disjoint=True)], hides_rows=True
    )
    found.add(
        Exhibit(NAME, "product_counts", f"Products per firm ({year})", note, counts, chart, disclosure=disclosure)
    )


def _transitions(warehouse: Connection, year: int) -> list[Exhibit]:
    shares = warehouse.sql("from product_transitions").pl()
    shares = shares.sort("year", pl.col("transition").cast(pl.Enum(TRANSITIONS)))
    if shares.is_empty():
        return []
    note = (
        "Among firms with products in both years, the share in which so many products made each transition. A product "
        f"is not sold (none), sold only at home, or exported ({PAPER}, table A.3)."
    )
    counts = {"any": "share_any", "one": "share_one", "two": "share_two", "three_or_more": "share_more"}
    table = shares.filter(year=year).select(pl.col("transition").str.replace_all("_", " "), "firms", **counts)
    formats = dict.fromkeys((*counts, *TRANSITIONS), ".1%")
    yearly = shares.pivot("transition", index=["year", "firms"], values="share_any")
    warnings = tuple(jumps(yearly, "home_to_none", "The dropping of products", "their classification"))
    every_year = "The share of firms with any such transition since the year before."
    firms = pl.col("firms")
    parts = [  # the three add up to `any`
        count_with_and_without(table, ["transition"], pl.col(name) * firms, firms, list(counts)[name != "any" :])
        for name in counts
    ]
    in_year = DisclosureMetadata(["transition"], [read_counts(table, ["transition"]), *parts])
    parts = [count_with_and_without(yearly, ["year"], pl.col(name) * firms, firms, [name]) for name in TRANSITIONS]
    disclosure = DisclosureMetadata(["year"], [read_counts(yearly, ["year"]), *parts])
    title = f"Product transitions, {year - 1} to {year}"
    return [
        Exhibit(NAME, "transitions", title, note, table, formats=formats, disclosure=in_year),
        Exhibit(
            NAME, "transitions_by_year", "Transitions by year", every_year, yearly, None, formats, warnings, disclosure
        ),
    ]


def _export_entry(warehouse: Connection) -> Exhibit:
    rows = warehouse.sql("""
        select firm_id, year, if(arrival = 'entry', 'entrants', 'incumbents') as among, products,
            new_export_products as new
        from product_portfolios join portfolio_terms using (firm_id, year) where arrival in ('entry', 'continuing')""")
    table = rows.aggregate("year, among, count(*) as firms, sum(new) / sum(products) as newly_exported", "year, among")
    keys = ["year", "among"]
    new = count_firms(rows.filter("new > 0"), keys, "new", columns=["newly_exported"], is_part=True)
    disclosure = DisclosureMetadata(keys, [count_firms(rows, keys, "products"), new])
    note = f"Products that a firm did not export the year before, over all the group's products ({PAPER}, table A.4)."
    return Exhibit(
        NAME,
        "export_entry",
        "New export products",
        note,
        table.order("among, year").pl(),
        formats={"newly_exported": ".1%"},
        disclosure=disclosure,
    )


def _industries(warehouse: Connection, year: int) -> Exhibit:
    table = warehouse.sql(f"""
        select industry_group as industry, count(distinct firm_id) as firms, count(distinct product) as products,
            count(*) as pairs, count(*) / count(distinct firm_id) as products_per_firm,
            count(distinct firm_id) filter (none_to_home > 0) as firms_adding,
            count(distinct firm_id) filter (home_to_none > 0) as firms_dropping
        from firm_products join product_portfolios using (firm_id, year)
        where year = {year} group by all order by industry_group""").pl()
    note = f"Adding and dropping are of products sold only at home ({PAPER}, table A.5 and figure A.14)."
    rows = warehouse.sql(
        f"select firm_id, industry_group as industry, products from product_portfolios where year = {year}"
    )
    movers = ["firms_adding", "firms_dropping"]
    contributors = [count_firms(rows, ["industry"], "products")]
    contributors += [
        count_with_and_without(table, ["industry"], pl.col(name), pl.col("firms"), [name]) for name in movers
    ]
    sums = [["firms", "pairs", "products_per_firm"], *([name] for name in movers)]
    disclosure = DisclosureMetadata(["industry"], contributors, [Total(columns, is_disjoint=True) for columns in sums])
    formats = {"products_per_firm": ".2f"}
    return Exhibit(
        NAME, "industries", f"Products by industry ({year})", note, table, formats=formats, disclosure=disclosure
    )
