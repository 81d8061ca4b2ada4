"""Production functions by industry, on any firms' accounts."""

import numpy as np
import polars as pl

from tradewake.analysis.estimators import EstimationError, production_function
from tradewake.analysis.estimators.production import IndustryResults
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.contributors import count_firms, read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.regression_contributors import of_sample
from tradewake.core.sql import Connection
from tradewake.settings import Settings
from tradewake.settings.spillovers import Productivity

NAME = "productivity"
METHODS = {
    "ols": "Least squares, of value added",
    "op": "Olley and Pakes, of value added",
    "lp": "Levinsohn and Petrin, of value added",
    "acf": "Ackerberg, Caves and Frazer, of value added",
    "wooldridge": "Wooldridge, of value added",
    "gnr": "Gandhi, Navarro and Rivers, of sales",
}


def read_panel(warehouse: Connection, *, by_country: bool) -> pl.DataFrame:
    """An `industry` is estimated together. It never mixes sources or currencies, and names them only if it must."""
    panel = warehouse.sql("from production_panel order by firm_id, year").pl()
    panel = panel.rename({name: name.removeprefix("log_") for name in panel.columns})
    apart = ["source", *(["country"] if by_country else [])]
    apart = [name for name in apart if panel[name].n_unique() > 1]
    has_several = pl.col("currency").drop_nulls().n_unique().over("source", *apart[1:], "industry") > 1
    label = pl.concat_str(*apart, pl.when(has_several).then("currency"), "industry", separator=" ", ignore_nulls=True)
    return panel.with_columns(industry=pl.when(pl.col("industry").is_not_null()).then(label))


def fit(panel: pl.DataFrame, method: str, settings: Productivity) -> IndustryResults:
    return production_function(
        panel,
        method,
        by="industry",
        output="sales" if method == "gnr" else "value_added",
        free=["labour"],
        state=["capital"],
        proxy="investment" if method == "op" else "materials",
        share="material_share" if method == "gnr" else None,
        firm="firm_id",
        survival=settings.survival and method in ("op", "lp", "acf"),
        draws=0 if method in ("ols", "wooldridge") else settings.draws,
        seed=settings.seed,
    )


def _elasticities(method: str, results: IndustryResults, rows: pl.DataFrame, warnings: list[str]) -> Exhibit:
    firms = dict(rows.group_by("industry").agg(pl.col("firm_id").n_unique()).rows())
    table = pl.DataFrame(
        {"industry": label, "firms": firms[label], "firm_years": one.nobs}
        | {
            name: value
            for term in one.params.index
            for name, value in ((term, one.params[term]), (f"{term}_error", one.std_errors[term]))
        }
        | {"returns_to_scale": one.returns_to_scale}
        for label, one in results.industries.items()
    )
    errors = "clustered by firm" if method in ("ols", "wooldridge") else "from a bootstrap over firms"
    shown = f"Mean output elasticities, with errors {errors}."
    note = f"{shown} Sample: {describe_sample(results, 'firm-years')}"
    disclosure = DisclosureMetadata(["industry"], [_firms(method, rows)], note=shown)
    return Exhibit(
        NAME, method, METHODS[method], note, table, warnings=(*warnings, *results.warnings), disclosure=disclosure
    )


def _firms(method: str, rows: pl.DataFrame) -> Contributors:
    """By industry. But for least squares, an estimate rests on the firms that are there two years running."""
    before = rows.select("firm_id", "industry", pl.col("year") + 1)
    return count_firms(rows if method == "ols" else rows.join(before, before.columns, "semi"), ["industry"])


def _growth(levels: pl.DataFrame) -> Exhibit:
    before = levels.select("method", "firm_id", "industry", year=pl.col("year") + 1, before="productivity")
    table = (
        levels.join(before, on=["method", "firm_id", "industry", "year"])
        .group_by("method", "year")
        .agg(firms=pl.len(), growth=(pl.col("productivity") - pl.col("before")).mean())
        .sort("method", "year")
    )
    note = (
        "The mean change in log productivity of firms that are there in both years. Each firm's level is in "
        "`data/productivity_firms.parquet`."
    )
    chart = Chart("line", "year", "growth", series="method", percent=True, guide="zero")
    disclosure = DisclosureMetadata(["method", "year"], [read_counts(table, ["method", "year"])])
    return Exhibit(NAME, "growth", "Productivity growth", note, table, chart, disclosure=disclosure)


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    panel = read_panel(warehouse, by_country=settings.productivity.by_country)
    found, levels = AnalysisResults(), []
    for method in dict.fromkeys(settings.productivity.methods):
        with found.attempt(method):
            if lacking := [name for name in ("capital", "labour") if panel[name].is_null().all()]:
                raise EstimationError(f"No firm has a positive amount of {' or '.join(lacking)}.")
            results = fit(panel, method, settings.productivity)
            rows = panel.select(
                "firm_id", "year", "industry", "is_deflated", method=pl.lit(method),
                productivity=results.productivity, omega=results.omega,
            ).filter(np.isfinite(results.productivity))  # fmt: skip
            nominal = (~rows["is_deflated"]).sum()
            warnings = [
                f"{nominal:,} firm-years have no deflators, and are taken as they are. Unless they are at constant "
                "prices already, inflation passes for productivity."
            ]
            found.add(_elasticities(method, results, rows, warnings * bool(nominal)))
            firms = _firms(method, rows).counts
            found.add(
                *(
                    Estimation(
                        NAME, f"{method} {label}", f"{METHODS[method]}.", describe_sample(one, "firm-years"), one,
                        is_shown=False,
                        disclosure=of_sample(read_counts(firms.filter(industry=label), firms="n_firms")),
                    )
                    for label, one in results.industries.items()
                )
            )  # fmt: skip
            levels.append(rows.drop("is_deflated").fill_nan(None))
    if levels:
        found.add(_growth(pl.concat(levels)))
        found.data["firms"] = pl.concat(levels)
    return found


PRODUCTIVITY = Analysis(NAME, [["firms", "amadeus"]], _run, "production_panel")
