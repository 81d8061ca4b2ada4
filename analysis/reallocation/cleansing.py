"""Do crises weed out unproductive firms, and do markups follow TFP? Castillo-Martinez, tables A.4, A.7, A.8, A.12."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from tradewake.analysis.common.crises import Crisis, compare, counting_other_years
from tradewake.analysis.estimators import EstimationError, fixed_effects
from tradewake.analysis.reallocation.tfp import NAME
from tradewake.analysis.results.analysis import AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.regression_contributors import of_regression
from tradewake.settings.reallocation import Reallocation

METHOD = (
    "Exit after t, or the growth of employment from t to t+1, on log TFP and its product with each crisis in t+1. "
    "Growth is over the mean of both years, so −2 for an exit. A firm that comes back has not exited. Year and size "
    "fixed effects (Castillo-Martinez, tables A.4 and A.7). Standard errors are clustered by {}."
)
BY_YEAR = (
    "A crisis's term rests on its own few years, so standard errors clustered by year are too small for it. For a "
    "crisis of one year they leave out that year's noise altogether."
)


def add_selection(
    found: AnalysisResults,
    panel: pl.DataFrame,
    crises: Sequence[Crisis],
    cluster: str,
    options: Reallocation | None = None,
) -> None:
    options = options or Reallocation()
    firms = panel.drop_nulls("is_exit")
    cases = {
        "exit": (firms, "is_exit", []),
        "growth": (firms, "labour_growth", []),
        "growth_incumbents": (firms.filter(~pl.col("is_exit")), "labour_growth", []),
        "exit_with_controls": (
            firms,
            "is_exit",
            [c for c in ("sales_growth", "is_importer") if firms[c].drop_nulls().n_unique() > 1],
        ),
    }
    for weights in [None] + (["sampling_weight"] if panel["sampling_weight"].is_not_null().any() else []):
        for case, (rows, outcome, controls) in cases.items():
            with found.attempt(name := case + ("_weighted" if weights else "")):
                found.add(selection(name, rows, outcome, controls, crises, weights, cluster, options))


def selection(
    name: str,
    firms: pl.DataFrame,
    outcome: str,
    controls: list[str],
    crises: Sequence[Crisis],
    weights: str | None,
    cluster: str,
    options: Reallocation,
) -> Estimation:
    if firms[outcome].drop_nulls().n_unique() < 2:
        raise EstimationError("No firm exits or grows in a year in which the panel could show it.")
    terms, following = {}, pl.col("year") + 1
    needs = [outcome, "tfp", *controls]
    years = firms.drop_nulls(needs).select(following.unique()).to_series()
    comparison = compare(crises, years, options)
    for column in ("tfp", *controls):
        value = pl.col(column).cast(pl.Float64)
        terms[column] = value
        terms |= {f"{column}_x_{crisis.name}": value * crisis.covers(following) for crisis in comparison.crises}
        terms |= comparison.aftermaths(column, value)
    rows = comparison.restrict(firms, following, needs).with_columns(**terms)
    clusters = ["firm_id" if cluster == "firm" else "year"]
    results = fixed_effects(rows, outcome, list(terms), ["year", "size_class"], clusters, weights=weights)
    warnings = [*results.warnings, *comparison.omitted, *([BY_YEAR] if comparison.crises and cluster == "year" else [])]
    results = counting_other_years(replace(results, warnings=tuple(warnings)), firms.height - rows.height)
    group = "Exit, growth and TFP" + (", with sampling weights" if weights else "")
    plotted = tuple(term for term in terms if term.startswith("tfp"))
    sample, disclosure = describe_sample(results, "firm-years"), of_regression(rows, results, outcome)
    method = METHOD.format(cluster) + options.note_on_defaults("exit_clusters") + comparison.note
    return Estimation(NAME, name, method, sample, results, group, plotted, disclosure=disclosure)


def add_markups(found: AnalysisResults, panel: pl.DataFrame) -> None:
    if panel["log_markup"].is_null().all():
        found.omitted.append("Markups are left out. They need `wage_bill`.")
        return
    size = pl.when(pl.col("tfp").is_not_null(), pl.col("employment") > 0).then("employment")
    mean = (size * pl.col("tfp")).sum() / size.sum()
    rows = panel.with_columns(aggregate_tfp=mean.over("year"), industry_tfp=mean.over("year", "industry_group"))
    method = (
        "The log of labour's elasticity over its share of value added, on the firm's log TFP and the mean of the "
        "economy or industry, weighted by employment. Industry fixed effects and clusters (Castillo-Martinez, table "
        "A.12). Value added is in both the markup and TFP, so noise in it pulls the firm's coefficient toward one."
    )
    for level in ("aggregate", "industry"):
        with found.attempt(name := f"markups_{level}"):
            results = fixed_effects(rows, "log_markup", ["tfp", f"{level}_tfp"], ["industry_group"], ["industry_group"])
            sample, disclosure = describe_sample(results, "firm-years"), of_regression(rows, results, "log_markup")
            found.add(Estimation(NAME, name, method, sample, results, "Markups and TFP", disclosure=disclosure))
