"""How the number of links follows trade shocks: slowly, and only large ones. Huneeus (2020), eq. 5 and 6."""

from functools import cache

import polars as pl

from tradewake.analysis.estimators import fixed_effects, local_projection
from tradewake.analysis.estimators.local_projection import term_name
from tradewake.analysis.estimators.results import Regression
from tradewake.analysis.network.propagation import DUMMIES, FIRM_AND_YEAR, YEARLY, long_differences, with_numbered_firms
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.regression_contributors import of_estimations, of_regression, of_sample, of_terms
from tradewake.core.sql import Connection
from tradewake.settings import Settings

DIRECT = ("import_direct", "export_direct")
SIZES = ("import_small", "import_large", "export_small", "export_large")
HORIZONS = (1, 2, 3)
NAME = "link_response"


def project(panel: pl.DataFrame, partners: str, horizon: int, *, as_printed: bool = False) -> Estimation:
    """The paper's horizon h ends at t + h - 1."""
    results = local_projection(
        panel,
        f"log_{partners}",
        dict.fromkeys(DIRECT, (1, 2, 3)),
        [horizon - 1],
        "firm_id",
        form="change",
        controls={"is_importer": [0], "is_exporter": [0]},
        leads=() if as_printed else DIRECT,
        absorb=FIRM_AND_YEAR,
        clusters=["firm_id"],
    )[horizon - 1]
    method = (
        f"The change in log {partners} from t−1 to t+h−1 on three lags of both direct shocks and dummies for trading, "
        "with firm and year fixed effects. Standard errors are clustered by firm (Huneeus 2020, eq. 5). "
    ) + (
        "As printed, it leaves out the shocks from t on. Where they matter, firm fixed effects bias it in a short "
        "panel."
        if as_printed
        else "The shocks from t to t+h−1 are controls, without which firm fixed effects would bias it in a short panel."
    )
    name = f"{partners}_h{horizon}" + ("_as_printed" if as_printed else "")
    group = f"{partners.capitalize()} after one, two and three years"
    disclosure = of_sample(of_terms(_with_lags(panel, results), list(results.params.index), within_firms=True))
    sample = describe_sample(results, "firm-years")
    return Estimation(NAME, name, method, sample, results, group, unreported=DUMMIES, disclosure=disclosure)


def _with_lags(panel: pl.DataFrame, results: Regression) -> pl.DataFrame:
    """The rows of a projection, with its lags and leads."""
    rows = panel["firm_id", "year", "is_importer", "is_exporter", *DIRECT][results.positions]
    for lag in (*range(1 - max(HORIZONS), 0), 1, 2, 3):
        moved = {name: shock for shock in DIRECT if (name := term_name(shock, lag)) in results.params.index}
        if moved:
            rows = rows.join(panel.select("firm_id", pl.col("year") + lag, **moved), ["firm_id", "year"], "left")
    return rows


def _impulse_responses(estimations: list[Estimation], panel: pl.DataFrame) -> Exhibit:
    terms = {f"L1.{shock}": shock for shock in DIRECT}
    spreads = {term: panel.filter(pl.col(shock) != 0)[shock].std() for term, shock in terms.items()}
    table = (
        pl.concat(estimation.estimates for estimation in estimations)
        .filter(pl.col("term").is_in(list(terms)))
        .select(
            "specification",
            "term",
            "estimate",
            "conf_low",
            "conf_high",
            response=pl.format(
                "{} to {}", pl.col("specification").str.extract("^([a-z]+)"), pl.col("term").replace_strict(terms)
            ),
            horizon=pl.col("specification").str.tail(1).cast(pl.Int64),
            per_deviation=pl.col("estimate") * pl.col("term").replace_strict(spreads, return_dtype=pl.Float64),
        )
    )
    sizes = " and ".join(f"{spread:.3f} for {terms[term]}" for term, spread in spreads.items() if spread)
    shown = "The coefficient on last year's shock, with its 95% band."
    note = (
        f"{shown} For the response to one standard deviation, multiply by that of the shocks that are not 0: {sizes}."
    )
    disclosure = DisclosureMetadata(
        ["specification", "term", "response", "horizon"], [of_estimations(estimations)], note=shown
    )
    chart = Chart(
        "line", "horizon", "estimate", "conf_low", "conf_high",
        panel="response", x_label="years", y_label="elasticity", guide="zero",
    )  # fmt: skip
    return Exhibit(NAME, "impulse_responses", "Impulse responses", note, table, chart, disclosure=disclosure)


def by_size(panel: pl.DataFrame, partners: str) -> Estimation:
    results = fixed_effects(panel, f"{partners}_growth", SIZES, FIRM_AND_YEAR, FIRM_AND_YEAR)
    method = f"The yearly change in log {partners} on small and large direct shocks, {YEARLY} (Huneeus 2020, eq. 6)."
    method += " If the responses above grow with the horizon, firm fixed effects bias this against them."
    sample = describe_sample(results, "firm-years")
    disclosure = of_regression(panel, results, f"{partners}_growth", within_firms=True)
    return Estimation(
        NAME, f"{partners}_by_size", method, sample, results, _by_size_title(partners), SIZES, disclosure=disclosure
    )


def _long_by_size(firms: pl.DataFrame, years: str, partners: str, name: str, *, by_industry: bool) -> Estimation:
    results = fixed_effects(firms, f"{partners}_growth", SIZES, ["industry"] if by_industry else [])
    method = (
        f"The change in log {partners} {years} on small and large summed shocks"
        f"{', with industry fixed effects' if by_industry else ''}. Standard errors are robust (Huneeus 2020, table 4)."
    )
    sample = describe_sample(results, "firms with shocks")
    disclosure = of_regression(firms, results, f"{partners}_growth")
    return Estimation(NAME, name, method, sample, results, _by_size_title(partners), SIZES, disclosure=disclosure)


def _by_size_title(partners: str) -> str:
    return f"{partners.capitalize()}, after small and large shocks"


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    panel = with_numbered_firms(warehouse.sql("from link_response_panel order by firm_id, year").pl())
    found, paths, printed, long = AnalysisResults(), [], [], cache(lambda: long_differences(warehouse))
    for partners in ("suppliers", "buyers"):
        for horizon in HORIZONS:
            with found.attempt(f"{partners}_h{horizon}"):
                paths.append(project(panel, partners, horizon))
    for horizon in HORIZONS:
        with found.attempt(f"suppliers_h{horizon}_as_printed"):
            printed.append(project(panel, "suppliers", horizon, as_printed=True))
    if paths:
        found.add(_impulse_responses(paths, panel))
    found.add(*paths, *printed)
    for partners in ("buyers", "suppliers"):
        with found.attempt(f"{partners}_by_size"):
            found.add(by_size(panel, partners))
        for by_industry in (False, True):
            name = f"{partners}_by_size_long" + ("_industry" if by_industry else "")
            with found.attempt(name):
                found.add(_long_by_size(*long(), partners, name, by_industry=by_industry))
    return found


LINK_RESPONSE = Analysis(NAME, [["firm_to_firm"], ["customs"], ["comtrade"]], _run, "shock_terms")
