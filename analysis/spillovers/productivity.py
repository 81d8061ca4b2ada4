"""Production functions by industry, on any firms' accounts."""

from dataclasses import replace

import numpy as np
import polars as pl

from tradewake.analysis.common.breaks import breaks_in_accounts
from tradewake.analysis.common.currencies import doubts_about_currencies
from tradewake.analysis.common.production import MANY_DOUBTFUL, by_warning, in_a_study
from tradewake.analysis.estimators import EstimationError, production_function
from tradewake.analysis.estimators.production import IndustryResults
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.contributors import count_firms, read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.notes import with_note, with_warnings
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
WITH_SURVIVAL = ("op", "lp", "acf")
WITHOUT_DRAWS = ("ols", "wooldridge")
FIRM_EFFECTS = (
    " Firms have fixed effects, and the second stage is system GMM with year fixed effects (Merlevede and "
    "Theodorakopoulos 2021, eq. A.8)."
)


def read_panel(warehouse: Connection, *, by_country: bool) -> pl.DataFrame:
    """An `industry` is estimated together. It never mixes sources or currencies, and names them only if it must."""
    panel = warehouse.sql("""
        select production_panel.*, last_seen from production_panel left join firm_lives using (firm_id)
        order by firm_id, year""").pl()
    panel = panel.rename({name: name.removeprefix("log_") for name in panel.columns})
    apart = ["source", *(["country"] if by_country else [])]
    apart = [name for name in apart if panel[name].n_unique() > 1]
    has_several = pl.col("currency").drop_nulls().n_unique().over("source", *apart[1:], "industry") > 1
    label = pl.concat_str(*apart, pl.when(has_several).then("currency"), "industry", separator=" ", ignore_nulls=True)
    return panel.with_columns(industry=pl.when(pl.col("industry").is_not_null()).then(label))


def fit(panel: pl.DataFrame, method: str, settings: Productivity) -> IndustryResults:
    survival = settings.survival and method in WITH_SURVIVAL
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
        survival=survival,
        alive_until="last_seen" if survival else None,
        firm_effects=settings.firm_effects and method == "gnr",
        draws=0 if method in WITHOUT_DRAWS else settings.draws,
        seed=settings.seed,
    )


def _choices(method: str, settings: Settings) -> str:
    options = settings.productivity
    own = [*(["firm_effects"] if method == "gnr" else []), *([] if method in WITHOUT_DRAWS else ["draws"])]
    of_accounts = ["industry_digits", *(["depreciation"] if method == "op" else [])]
    return (
        (FIRM_EFFECTS if method == "gnr" and options.firm_effects else "")
        + options.note_on_defaults(*own)
        + settings.accounts.note_on_defaults(*of_accounts)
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
        | {"returns_to_scale": one.returns_to_scale, "is_plausible": one.is_plausible}
        for label, one in results.industries.items()
    )
    errors = "clustered by firm" if method in WITHOUT_DRAWS else "from a bootstrap over firms"
    shown = (
        f"Mean output elasticities, with standard errors {errors}. Do not use an industry whose estimates are not "
        "plausible: an elasticity is not between 0 and 1.5, or their sum not between 0.5 and 1.5."
    )
    note = f"{shown} Sample: {describe_sample(results, 'firm-years')}"
    disclosure = DisclosureMetadata(["industry"], [_firms(method, rows)], note=shown)
    warnings = [
        *warnings,
        *(f"Industry {label} was not estimated. {in_a_study(reason)}" for label, reason in results.failed.items()),
        *by_warning({label: one.warnings for label, one in results.industries.items()}),
    ]
    return Exhibit(NAME, method, METHODS[method], note, table, warnings=tuple(warnings), disclosure=disclosure)


def _firms(method: str, rows: pl.DataFrame) -> Contributors:
    """By industry. But for least squares, an estimate rests on the firms that are there two years running."""
    before = rows.select("firm_id", "industry", pl.col("year") + 1)
    return count_firms(rows if method == "ols" else rows.join(before, before.columns, "semi"), ["industry"])


def _growth(levels: pl.DataFrame, warnings: list[str]) -> Exhibit:
    before = levels.select("method", "firm_id", "industry", year=pl.col("year") + 1, before="productivity")
    table = (
        levels.join(before, on=["method", "firm_id", "industry", "year"])
        .group_by("method", "year")
        .agg(firms=pl.len(), growth=(pl.col("productivity") - pl.col("before")).mean())
        .sort("method", "year")
    )
    note = (
        "The mean change in log productivity of firms that are there in both years. Each firm's level is in "
        "`data/productivity_firms.parquet`; levels depend on the unit of money, so compare them only within an "
        "industry. Productivity is of sales for `gnr` and of value added otherwise, where it moves by more."
    )
    chart = Chart("line", "year", "growth", series="method", percent=True, guide="zero")
    disclosure = DisclosureMetadata(["method", "year"], [read_counts(table, ["method", "year"])])
    doubtful = levels.group_by("method", maintain_order=True).agg((~pl.col("is_plausible")).mean() > MANY_DOUBTFUL)
    warnings = warnings + [
        f"Do not use `{method}`: over a tenth of its firm-years are in industries with implausible elasticities."
        for method in doubtful.filter("is_plausible")["method"]
    ]
    return Exhibit(NAME, "growth", "Productivity growth", note, table, chart, {}, tuple(warnings), disclosure)


def _nominal(rows: pl.DataFrame) -> list[str]:
    if not (count := (~rows["is_deflated"]).sum()):
        return []
    return [
        f"{count:,} firm-years have no deflators, and are taken as they are. Unless they are at constant prices "
        "already, inflation passes for productivity and biases the elasticities. Load `deflators`."
    ]


def _add_method(found: AnalysisResults, panel: pl.DataFrame, method: str, settings: Settings) -> pl.DataFrame:
    """Returns the firms' productivity."""
    if lacking := [name for name in ("capital", "labour") if panel[name].is_null().all()]:
        raise EstimationError(f"No firm has a positive amount of {' or '.join(lacking)}.")
    results, choices = fit(panel, method, settings.productivity), _choices(method, settings)
    plausible = [label for label, one in results.industries.items() if one.is_plausible]
    rows = panel.select(
        "firm_id", "year", "industry", "is_deflated", method=pl.lit(method),
        productivity=results.productivity, omega=results.omega, is_plausible=pl.col("industry").is_in(plausible),
    ).filter(np.isfinite(results.productivity))  # fmt: skip
    found.add(with_note(_elasticities(method, results, rows, _nominal(rows)), choices))
    firms = _firms(method, rows).counts
    for label, one in results.industries.items():
        disclosure = of_sample(read_counts(firms.filter(industry=label), firms="n_firms"))
        found.add(
            Estimation(
                NAME, f"{method} {label}", f"{METHODS[method]}.{choices}", describe_sample(one, "firm-years"),
                replace(one, warnings=tuple(map(in_a_study, one.warnings))), is_shown=False, disclosure=disclosure,
            )
        )  # fmt: skip
    return rows.fill_nan(None)


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    options, found, levels = settings.productivity, AnalysisResults(), []
    panel = read_panel(warehouse, by_country=options.by_country)
    for method in dict.fromkeys(options.methods):
        with found.attempt(method):
            levels.append(_add_method(found, panel, method, settings))
    for name, takers in (("survival", WITH_SURVIVAL), ("firm_effects", ("gnr",))):
        if getattr(options, name) and not set(takers) & set(options.methods):
            found.omitted.append(f"`{name}` has no effect. It is for {', '.join(takers)}: add one to `methods`.")
    if levels:
        firms = pl.concat(levels)
        found.add(_growth(firms, _nominal(firms.unique(["firm_id", "year"]))))
        breaks = breaks_in_accounts(warehouse)
        found.parts = [with_warnings(part, *breaks) if isinstance(part, Exhibit) else part for part in found.parts]
        found.data["firms"] = firms.drop("is_deflated")
    doubts = doubts_about_currencies(warehouse, "from production_panel", pools_countries=not options.by_country)
    found.parts[:] = [with_warnings(part, *doubts) for part in found.parts]
    return found


PRODUCTIVITY = Analysis(NAME, [["firms", "amadeus"]], _run, "production_panel")
