"""How trade shocks move a firm: its own shocks, its suppliers' and its buyers'. Huneeus (2020), eq. 4 and table 3."""

from functools import cache

import polars as pl

from tradewake.analysis.estimators import EstimationError, Results, fixed_effects
from tradewake.analysis.estimators.results import Regression
from tradewake.analysis.network.exposure import SHOCKS, read_exposure, read_long_exposure
from tradewake.analysis.network.market_drivers import by_exposure, long_by_exposure
from tradewake.analysis.network.sample import DUMMIES, ShockSample, read_long, read_yearly
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation
from tradewake.analysis.results.regression_contributors import of_regression
from tradewake.core.sql import Connection
from tradewake.settings import Settings

NAME = "propagation"
OUTCOMES = ("sales", "buyers", "suppliers")
FIRM_AND_YEAR = ("firm_id", "year")
YEARLY = "with firm and year fixed effects. Standard errors are clustered by firm and by year"
IF_SLOW = " If links respond with a delay, firm fixed effects bias this against that response; see `link_response`."


def regress_sales(panel: pl.DataFrame) -> Results:
    return fixed_effects(panel, "sales_growth", SHOCKS, FIRM_AND_YEAR, FIRM_AND_YEAR)


def regress_long(firms: ShockSample, outcome: str, *, by_industry: bool = False) -> Regression:
    absorb = ["industry"] if by_industry else []
    return fixed_effects(firms.rows, f"{outcome}_growth", SHOCKS, absorb, controls=[*DUMMIES, *firms.controls])


def yearly(panel: ShockSample, outcome: str, *, with_controls: bool) -> Estimation:
    controls = [*(DUMMIES if with_controls else ()), *panel.controls]
    results = fixed_effects(panel.rows, f"{outcome}_growth", SHOCKS, FIRM_AND_YEAR, FIRM_AND_YEAR, controls=controls)
    method = (
        f"The yearly change in log {outcome} on the six shocks"
        f"{' and the dummies for trading that vary within firms' if with_controls else ''}, {YEARLY} (Huneeus 2020, "
        "eq. 4)."
    ) + (IF_SLOW if outcome != "sales" else "")
    name = outcome + ("_controls" if with_controls else "")
    return _estimation(name, method, outcome, panel, results, within_firms=True)


def _long(firms: ShockSample, years: str, outcome: str, *, by_industry: bool) -> Estimation:
    method = (
        f"The change in log {outcome} {years} on the shocks between those years and the dummies for trading"
        f"{', with industry fixed effects' if by_industry else ''} (Huneeus 2020, table 3). Standard errors are robust "
        f"to heteroskedasticity alone, and too small where firms share markets: see `{outcome}_long_exposure_robust`."
    )
    name = f"{outcome}_long" + ("_industry" if by_industry else "")
    return _estimation(name, method, outcome, firms, regress_long(firms, outcome, by_industry=by_industry))


def _estimation(
    name: str, method: str, outcome: str, sample: ShockSample, results: Regression, *, within_firms: bool = False
) -> Estimation:
    return Estimation(
        *(NAME, name, method + sample.note, sample.describe(results), results, outcome.capitalize(), SHOCKS),
        unreported=(*DUMMIES, *sample.controls, "constant"),
        disclosure=of_regression(sample.rows, results, f"{outcome}_growth", within_firms=within_firms),
    )


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    panel, found = read_yearly(warehouse, settings), AnalysisResults()
    if panel.rows["sales_growth"].null_count() == panel.rows.height:
        raise EstimationError(
            "No firm has both a shock and sales in that year and the one before. Check that the sources share "
            "their firm ids and years, and the warnings of `tradewake build`."
        )
    if "buyers_growth" not in panel.rows.columns:
        found.add(yearly(panel, "sales", with_controls=False))
        found.omitted.append("An earlier release built this warehouse. For the other specifications, build it again.")
        return found
    numbered, long = panel.with_numbered_firms(), cache(lambda: read_long(warehouse, settings))
    exposure = cache(lambda: read_exposure(warehouse))
    for outcome in OUTCOMES:
        for with_controls in (False, True):
            with found.attempt(outcome + ("_controls" if with_controls else "")):
                found.add(clustered := yearly(numbered, outcome, with_controls=with_controls))
                if not with_controls:
                    with found.attempt(f"{outcome}_exposure_robust"):
                        found.add(*by_exposure(clustered, panel, exposure()))
        for by_industry in (False, True):
            with found.attempt(f"{outcome}_long" + ("_industry" if by_industry else "")):
                found.add(plain := _long(*long(), outcome, by_industry=by_industry))
                if not by_industry:
                    with found.attempt(f"{outcome}_long_exposure_robust"):
                        found.add(long_by_exposure(plain, long()[0], read_long_exposure(warehouse, exposure())))
    return found


PROPAGATION = Analysis(NAME, [["firm_to_firm"], ["customs"], ["comtrade"], ["firms", "amadeus"]], _run, "firm_shocks")
