"""Firms' sizes and Tobin's Q. Benguria, Matsumoto and Saffie (2021), figures 3 and 5."""

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.products.portfolios import NAME, PAPER
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.contributors import read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.core.sql import Connection

DOUBLINGS = 10  # larger firms are counted with these


def employment(warehouse: Connection, year: int) -> Exhibit:
    staff = warehouse.sql(f"""
        select employment from product_portfolios left join firm_panel using (firm_id, year)
        where year = {year}""").pl()
    known, size = staff.filter(pl.col("employment") > 0), pl.col("employment")
    if known.is_empty():
        raise EstimationError(f"No firm with products in {year} has `employment` in its accounts.")
    doublings = ((size / size.min()).log(2) + 1e-9).floor().clip(upper_bound=DOUBLINGS).cast(pl.Int64)
    counts = known.group_by(multiple=2**doublings).agg(firms=pl.len())
    classes = pl.DataFrame({"multiple": [2**i for i in range(DOUBLINGS + 1)]})
    table = (
        classes.filter(pl.col("multiple") <= counts["multiple"].max())
        .join(counts, on="multiple", how="left", maintain_order="left")
        .fill_null(0)
        .with_columns(share=pl.col("firms") / known.height)
    )
    shown = (
        "Shares of firms with products, by their employment in multiples of the smallest firm's. A class runs up to "
        f"the next ({PAPER}, figure 3)."
    )
    note = f"{shown} Firms without employment, which are left out: {staff.height - known.height:,}."
    totals = [Total(["firms", "share"], is_disjoint=True)]
    disclosure = DisclosureMetadata(
        ["multiple"], [read_counts(table, ["multiple"])], totals, hides_rows=True, note=shown
    )
    chart = Chart("bars", "multiple", "share", x_label="times the smallest firm's employment, at least", percent=True)
    return Exhibit(NAME, "employment_sizes", f"Firms by employment ({year})", note, table, chart, disclosure=disclosure)


def tobins_q(warehouse: Connection) -> Exhibit:
    table = warehouse.sql("""
        select year, count(tobins_q) as firms, count(*) - count(tobins_q) as left_out, median(tobins_q) as tobins_q
        from firm_tobins_q group by year order by year""").pl()
    if not table["firms"].sum():
        raise EstimationError("It needs `market_equity`, `debt` and `book_equity` by year in `firm_variables`.")
    shown = f"The median among listed firms of market equity plus debt, over book equity ({PAPER}, figure 5)."
    note = (
        f"{shown} Left out, for an unknown or negative debt, or equity that is not positive: "
        f"{table['left_out'].sum():,} firm-years."
    )
    contributors = [
        read_counts(table, ["year"]),
        read_counts(table, ["year"], "left_out", columns=["left_out"], is_part=True),
    ]
    disclosure = DisclosureMetadata(["year"], contributors, quantiles=["tobins_q"], note=shown)
    chart = Chart("line", "year", "tobins_q", y_label="median")
    return Exhibit(NAME, "tobins_q", "Tobin's Q", note, table, chart, disclosure=disclosure)


def add_firm_facts(found: AnalysisResults, warehouse: Connection, year: int | None) -> None:
    """`year` is that of the cross-sections, if there are products."""
    if year is not None:
        with found.attempt("employment_sizes"):
            found.add(employment(warehouse, year))
    with found.attempt("tobins_q"):
        found.add(tobins_q(warehouse))
