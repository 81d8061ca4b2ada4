"""How the number of links follows trade shocks: slowly, and only large ones. Huneeus (2020), eq. 5 and 6."""

from functools import cache

import polars as pl

from tradewake.analysis.estimators import fixed_effects, local_projection
from tradewake.analysis.estimators.local_projection import term_name
from tradewake.analysis.estimators.results import Regression
from tradewake.analysis.network.propagation import FIRM_AND_YEAR, YEARLY
from tradewake.analysis.network.sample import DIRECT, DUMMIES, ShockSample, read_link_panel, read_long
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.regression_contributors import of_estimations, of_regression, of_sample, of_terms
from tradewake.core.sql import Connection
from tradewake.settings import Settings

SIZES = ("import_small", "import_large", "export_small", "export_large")
HORIZONS = LAGS = (1, 2, 3)
NAME = "link_response"


def project(panel: ShockSample, partners: str, horizon: int, *, as_printed: bool = False) -> Estimation:
    """The paper's horizon h ends at t + h - 1."""
    results = local_projection(
        panel.rows,
        f"log_{partners}",
        dict.fromkeys(DIRECT, LAGS),
        [horizon - 1],
        "firm_id",
        form="change",
        controls={"is_importer": [0], "is_exporter": [0], **dict.fromkeys(panel.controls, LAGS)},
        leads=() if as_printed else DIRECT,
        absorb=FIRM_AND_YEAR,
        clusters=["firm_id"],
    )[horizon - 1]
    method = (
        f"The change in log {partners} from t−1 to t+h−1 on three lags of both direct shocks and dummies for trading, "
        "with firm and year fixed effects. Standard errors are clustered by firm (Huneeus 2020, eq. 5), which "
        "does not allow for unobserved shocks to the markets that firms share. "
    ) + (
        "As printed, it leaves out the shocks from t on. Where they matter, firm fixed effects bias it in a short "
        "panel."
        if as_printed
        else "The shocks from t to t+h−1 are controls, without which firm fixed effects would bias it in a short panel."
    )
    name = f"{partners}_h{horizon}" + ("_as_printed" if as_printed else "")
    group = f"{partners.capitalize()} after one, two and three years"
    disclosure = of_sample(of_terms(_with_lags(panel.rows, results), list(results.params.index), within_firms=True))
    controls = (*DUMMIES, *(term_name(control, lag) for control in panel.controls for lag in LAGS))
    return Estimation(
        NAME, name, method + panel.note, panel.describe(results), results, group, (), controls, disclosure=disclosure
    )


def _with_lags(panel: pl.DataFrame, results: Regression) -> pl.DataFrame:
    """The rows of a projection, with its lags and leads."""
    rows = panel["firm_id", "year", "is_importer", "is_exporter", *DIRECT][results.positions]
    for lag in (*range(1 - max(HORIZONS), 0), *LAGS):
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


def by_size(panel: ShockSample, partners: str) -> Estimation:
    outcome = f"{partners}_growth"
    results = fixed_effects(panel.rows, outcome, SIZES, FIRM_AND_YEAR, FIRM_AND_YEAR, controls=panel.controls)
    method = f"The yearly change in log {partners} on small and large direct shocks, {YEARLY} (Huneeus 2020, eq. 6)."
    method += " If the responses above grow with the horizon, firm fixed effects bias this against them."
    return _of_sizes(f"{partners}_by_size", method, partners, panel, results, within_firms=True)


def _long_by_size(firms: ShockSample, years: str, partners: str, name: str, *, by_industry: bool) -> Estimation:
    absorb = ["industry"] if by_industry else []
    results = fixed_effects(firms.rows, f"{partners}_growth", SIZES, absorb, controls=firms.controls)
    method = (
        f"The change in log {partners} {years} on small and large shocks between those years"
        f"{', with industry fixed effects' if by_industry else ''} (Huneeus 2020, table 4). Standard errors are robust "
        "to heteroskedasticity alone, and too small where firms share markets."
    )
    return _of_sizes(name, method, partners, firms, results)


def _of_sizes(
    name: str, method: str, partners: str, sample: ShockSample, results: Regression, *, within_firms: bool = False
) -> Estimation:
    group = f"{partners.capitalize()}, after small and large shocks"
    return Estimation(
        *(NAME, name, method + sample.note, sample.describe(results), results, group, SIZES, sample.controls),
        disclosure=of_regression(sample.rows, results, f"{partners}_growth", within_firms=within_firms),
    )


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    panel = read_link_panel(warehouse, settings).with_numbered_firms()
    long = cache(lambda: read_long(warehouse, settings, DIRECT))
    found, paths, printed = AnalysisResults(), [], []
    for partners in ("suppliers", "buyers"):
        for horizon in HORIZONS:
            with found.attempt(f"{partners}_h{horizon}"):
                paths.append(project(panel, partners, horizon))
    for horizon in HORIZONS:
        with found.attempt(f"suppliers_h{horizon}_as_printed"):
            printed.append(project(panel, "suppliers", horizon, as_printed=True))
    if paths:
        found.add(_impulse_responses(paths, panel.rows))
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
