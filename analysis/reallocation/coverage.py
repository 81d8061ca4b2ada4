"""How much of the national accounts the firms cover. Castillo-Martinez, table A.13."""

import polars as pl

from tradewake.analysis.common.national_accounts import beside_totals, contributors_of_sums
from tradewake.analysis.reallocation.tfp import NAME
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.core.sql import Connection, literal

PLAUSIBLE_COVERAGE = 1.1  # firms and national accounts measure differently, so a census can pass 100% a little


def coverage(warehouse: Connection, country: str) -> Exhibit:
    active = f"select firm_id, year from firm_turnover where country = {literal(country)}"
    cells, warnings = beside_totals(warehouse, active, country)
    table = (
        cells.group_by("source", "measure", "variable", "year")
        .agg(pl.sum("firms"), sectors=pl.len(), coverage=pl.sum("ours") / pl.sum("total"))
        .sort("source", "measure", "year")
    )
    shares = pl.col("coverage")
    people = shares.filter(pl.col("measure") == "employment").first().over("source", "year")
    if table.select(((shares > PLAUSIBLE_COVERAGE) | ~(shares / people).is_between(0.1, 10)).any()).item():
        warnings.append(
            "Coverage is well above 100%, or ten times as high in one of money and employment as in the other. Amounts "
            "must be in whole units of the national currency; if yours are in thousands, set `scale`."
        )
    if table.select((pl.col("sectors").n_unique().over("source", "measure") > 1).any()).item():
        warnings.append("Some sectors lack a total in some years. They are then left out, which moves the share.")
    note = (
        "All active firms' sums at current prices, over the totals of the sectors in which the study ever has a firm. "
        "Sales stand beside gross output, and the wage bill beside compensation (Castillo-Martinez, table A.13)."
    )
    chart = Chart("line", "year", "coverage", panel="source", series="measure", percent=True, guide="zero")
    keys = ["source", "measure", "variable", "year"]
    title, disclosure = (
        "Coverage of the national accounts",
        DisclosureMetadata(keys, [Contributors(contributors_of_sums(cells, keys))]),
    )
    return Exhibit(NAME, "coverage", title, note, table, chart, {}, tuple(warnings), disclosure)
