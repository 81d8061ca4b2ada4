"""Firms' TFP, and how it is distributed. Castillo-Martinez, appendix A.4 and table A.1."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from tradewake.analysis.common.production import MANY_DOUBTFUL, VARIABLES, by_warning, in_a_study
from tradewake.analysis.estimators import EstimationError, production_function
from tradewake.analysis.estimators.production.results import ProductionResults
from tradewake.analysis.results.contributors import count_firms, read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.settings.reallocation import Reallocation

NAME = "reallocation"
BINS = 10


def _fit(firms: pl.DataFrame, options: Reallocation) -> tuple[ProductionResults, bool]:
    """With the paper's linear law of motion, and its survival probit where the industry has the exits for one."""
    method, given = options.tfp_method, VARIABLES | {"draws": options.tfp_draws, "markov_degree": 1}
    if method in ("acf", "lp"):
        try:
            return production_function(firms, method, survival=True, alive_until="last_seen", **given), True
        except EstimationError as error:
            if "survival probit" not in str(error):
                raise
    return production_function(firms, method, **given), False


def estimate_tfp(panel: pl.DataFrame, options: Reallocation) -> tuple[pl.DataFrame, Exhibit]:
    """The panel with `tfp` and `log_markup`, both null in an industry that cannot be estimated, and the elasticities.

    Each industry's mean is taken out of log TFP. Otherwise its level, and with it every term of reallocation between
    industries, would depend on the unit of money.
    """
    panel = panel.sort("industry_group", "firm_id", "year")
    parts, rows, warnings = [], [], []
    warned: dict[str, Sequence[str]] = {}
    for (industry,), firms in panel.group_by("industry_group", maintain_order=True):
        try:
            fit, survival = _fit(firms, options)
            labour, capital = fit.params[["log_labour", "log_capital"]]
            if not (labour > 0 and capital > 0):
                raise EstimationError(f"Its elasticities, {labour:.2f} and {capital:.2f}, are not both positive.")
        except EstimationError as error:
            warnings.append(f"Industry {industry} ({firms.height:,} firm-years) has no TFP. {in_a_study(str(error))}")
            parts.append(firms)
            continue
        tfp = pl.col("log_value_added") - labour * pl.col("log_labour") - capital * pl.col("log_capital")
        parts.append(firms.with_columns(tfp=tfp - tfp.mean(), log_markup=np.log(labour) - pl.col("log_labour_share")))
        row = {"industry": industry, "firms": firms.filter(np.isfinite(fit.productivity))["firm_id"].n_unique()}
        row |= {"firm_years": fit.nobs, "labour": labour, "capital": capital, "survival_probit": survival}
        if np.isfinite(errors := fit.std_errors[["log_labour", "log_capital"]]).all():
            row |= dict(zip(("labour_error", "capital_error"), errors, strict=True))
        rows.append(row | {"is_plausible": fit.is_plausible})
        warned[str(industry)] = fit.warnings
    warnings += by_warning(warned)
    if not rows:
        raise EstimationError(
            " ".join([*warnings[:1], "TFP needs positive value added, labour, capital and materials."])
        )
    note = (
        f"Value added on {panel['labour_input'][0].replace('_', ' ')} and capital, by `{options.tfp_method}`, with "
        "materials as the proxy. An industry with too few exits goes without the survival probit. Log TFP is the "
        "residual less its industry's mean (Castillo-Martinez, appendix A.4)."
    )
    table, panel = pl.DataFrame(rows), pl.concat(parts, how="diagonal")
    complete = panel.drop_nulls(["tfp", "log_materials"]).select("firm_id", "year", industry="industry_group")
    running = complete.join(complete.with_columns(pl.col("year") + 1), complete.columns, "semi")
    disclosure = DisclosureMetadata(
        ["industry"], [count_firms(complete if options.tfp_method == "ols" else running, ["industry"])]
    )
    return panel, Exhibit(
        NAME, "elasticities", "Output elasticities", note, table, warnings=tuple(warnings), disclosure=disclosure
    )


def doubts_about_tfp(panel: pl.DataFrame, elasticities: pl.DataFrame) -> list[str]:
    """For every result that rests on TFP, where industries without it, or with an implausible one, are large."""
    sound = elasticities.filter("is_plausible")["industry"].to_list()
    industries = panel.drop_nulls(["log_value_added", "log_labour", "log_capital"])["industry_group"]
    if (~industries.is_in(sound)).sum() <= MANY_DOUBTFUL * len(industries):
        return []
    return [
        "Over a tenth of the firm-years are in industries with implausible elasticities, or with none: see the table "
        "of elasticities. Use only what another `tfp_method` confirms."
    ]


def moments(panel: pl.DataFrame) -> Exhibit:
    tfp = pl.col("tfp")
    columns = {"mean": tfp.mean(), "sd": tfp.std(), "skewness": tfp.skew(), "kurtosis": tfp.kurtosis(fisher=False)}
    note = "Unweighted moments of log TFP (Castillo-Martinez, table A.1)."
    table = panel.drop_nulls("tfp").group_by("year").agg(firms=pl.len(), **columns).sort("year")
    disclosure = DisclosureMetadata(["year"], [read_counts(table, ["year"])])
    return Exhibit(NAME, "moments", "The distribution of TFP", note, table, disclosure=disclosure)


def growth_by_decile(panel: pl.DataFrame, spans: Sequence[tuple[int, int]]) -> Exhibit:
    ranked = panel.drop_nulls("tfp").with_columns(
        decile=((pl.col("tfp").rank("ordinal") - 1).cast(pl.Int64) * BINS // pl.len()).over("year") + 1
    )
    deciles = ranked.group_by("year", "decile").agg(pl.len().alias("firms"), pl.mean("tfp"))
    table = pl.concat(
        deciles.filter(year=start)
        .join(deciles.filter(year=end), on="decile", suffix="_end")
        .select(
            "decile",
            period=pl.lit(f"{start} to {end}"),
            firms=pl.min_horizontal("firms", "firms_end"),
            growth=pl.col("tfp_end") - pl.col("tfp"),
        )
        .sort("decile")
        for start, end in spans
    )
    note = (
        "The change in each decile's mean log TFP. Firms may change deciles, enter and exit, and `firms` is that of "
        "the year with fewer (Castillo-Martinez, figure A.6)."
    )
    chart = Chart("line", "decile", "growth", series="period", x_label="decile of TFP", percent=True, guide="zero")
    keys = ["period", "decile"]
    disclosure = DisclosureMetadata(
        keys, [read_counts(table, keys)], [Total(["growth", "firms"], ["period"], is_disjoint=True)]
    )
    return Exhibit(
        NAME, "growth_by_decile", "TFP growth across the distribution", note, table, chart, disclosure=disclosure
    )
