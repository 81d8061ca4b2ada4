"""How much of growth comes from entering and exiting firm-products. Benguria, Matsumoto and Saffie (2021), G.6."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from tradewake.analysis.common.crises import Crisis
from tradewake.analysis.common.turnover import hidden_years, read_checks
from tradewake.analysis.estimators import fixed_effects
from tradewake.analysis.estimators.regression.covariance import FEW_CLUSTERS
from tradewake.analysis.products.portfolios import NAME
from tradewake.analysis.results.analysis import AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.contributors import count_firms, read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.notes import with_warnings
from tradewake.analysis.results.regression_contributors import of_sample
from tradewake.core.sql import Connection, literal

TERMS = ("continuing", "entry", "exit", "gaps")
FLOWS = {"home": "home sales", "export": "exports", "import": "imports"}
NEW_CODES = (
    "HS codes change in one of these years, so a renamed product passes for exit and entry. Load `concordances`."
)
NOTES = {
    "products": "`gaps` is from firms that are or may be alive, but report no products in one of the two years.",
    "customs": "Products are six-digit codes. A firm that stops trading for a year exits, and later enters again.",
}


def add_growth_margins(found: AnalysisResults, warehouse: Connection, crises: Sequence[Crisis], dating: str) -> None:
    """`dating` is the note on where the crises come from."""
    margins = warehouse.sql("from growth_margins order by source desc, flow, year, sector").pl()
    for (source,), rows in margins.group_by("source", maintain_order=True):
        totals = rows.filter(sector="total")
        exhibit = replace(_stacked(str(source), totals), disclosure=_disclosure(warehouse, str(source)))
        found.add(with_warnings(exhibit, *hidden_years(read_checks(warehouse, str(source)))))
        if exhibit.table.is_empty():
            found.omitted += exhibit.warnings
    sectors = margins.filter(pl.col("sector") != "total").with_columns(extensive=pl.col("entry") + pl.col("exit"))
    for (source, flow), rows in sectors.group_by("source", "flow", maintain_order=True):
        with found.attempt(name := f"extensive_{source}_{flow}"):
            found.add(_slope(name, rows, crises, dating))


def _disclosure(warehouse: Connection, source: str) -> DisclosureMetadata:
    """Each term rests on the firms whose pairs it sums, in this year and in the one before."""
    rows = warehouse.sql(f"""
        with pairs as (from firm_product_pairs where source = {literal(source)})
        select flow, firm_id, year, value, 'now' as side, arrival as term from pairs
        union all
        select flow, firm_id, year + 1, value, 'before', departure from pairs""")
    keys = ["flow", "year", "term"]
    years, terms = (count_firms(rows, [*by, "side"], "value").counts.drop("side") for by in (keys[:2], keys))
    contributors = [Contributors(years), Contributors(terms, ["contribution"], is_part=True)]
    return DisclosureMetadata(keys, contributors, [Total(["contribution"], keys[:2])])


def _stacked(source: str, totals: pl.DataFrame) -> Exhibit:
    warnings = [
        f"The {FLOWS[row['flow']]} of {row['year']} cover {row['months']} months, and those of {row['year'] - 1} cover "
        f"{row['months_before']}, not the same ones. "
        + ("They are not compared." if row["growth"] is None else "The missing months pass for entry or exit.")
        for row in totals.filter(~pl.col("has_same_months")).to_dicts()
    ]
    warnings += [
        f"HS codes change in {year}, so a renamed product passes for exit and entry. Load `concordances`."
        for year in totals.drop_nulls("growth").filter(has_same_codes=False)["year"].unique().sort()
    ]
    terms = [term for term in TERMS if term != "gaps" or source == "products"]
    table = totals.drop_nulls("growth").unpivot(
        terms, index=["flow", "year", "firms", "growth"], variable_name="term", value_name="contribution"
    )
    note = (
        "Growth at current prices, from pairs of a firm and a product that continue, enter and exit (Benguria, "
        f"Matsumoto and Saffie 2021, eq. A.71). {NOTES[source]}"
    )
    chart = Chart("stacked", "year", "contribution", series="term", panel="flow", percent=True, guide="zero")
    return Exhibit(NAME, f"{source}_growth", f"Margins of growth in {source}", note, table, chart, {}, tuple(warnings))


def _slope(name: str, sectors: pl.DataFrame, crises: Sequence[Crisis], dating: str) -> Estimation:
    onsets = sectors.filter(pl.col("year").is_in([crisis.start for crisis in crises]))
    rows, years = (onsets, "a crisis's first year") if onsets["growth"].count() else (sectors, "all years")
    # Growth that is net of gaps, so that firms' failure to report is on neither side.
    rows = rows.with_columns(pl.col("growth") - pl.col("gaps"))
    results = fixed_effects(rows, "extensive", ["growth"], weights="value_before")
    if results.nobs < FEW_CLUSTERS:
        results = replace(
            results, warnings=(*results.warnings, "With so few sectors, robust standard errors are too small.")
        )
    if not rows[results.positions]["has_same_codes"].all():
        results = replace(results, warnings=(*results.warnings, NEW_CODES))
    method = (
        "Sectors' growth from entry and exit on their growth, net of gaps, weighted by initial values. A slope of one "
        "puts all differences in growth on the extensive margin. Standard errors are robust (Benguria, Matsumoto and "
        "Saffie 2021, appendix G.6)."
    ) + (dating if onsets["growth"].count() else "")
    sample = describe_sample(results, f"sector-years in {years}")
    # A firm can be in several sectors, so the largest sector's firms are the fewest that there can be.
    disclosure = of_sample(read_counts(rows[results.positions], firms=pl.max("firms")))
    title = "The extensive margin's part in growth"
    return Estimation(NAME, name, method, sample, results, title, ("growth",), disclosure=disclosure)
