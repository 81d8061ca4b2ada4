"""How trade shocks move a firm: its own shocks, its suppliers' and its buyers'. Huneeus (2020), eq. 4 and table 3."""

from functools import cache

import polars as pl

from tradewake.analysis.estimators import EstimationError, Results, fixed_effects
from tradewake.analysis.estimators.panel import dense_rank
from tradewake.analysis.network.exposure import SHOCKS, read_exposure
from tradewake.analysis.network.market_drivers import by_exposure
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.regression_contributors import of_regression
from tradewake.core.sql import Connection
from tradewake.settings import Settings
from tradewake.warehouse.connection import marts_of

DUMMIES = ("is_importer", "is_exporter", *(f"has_{shock}" for shock in SHOCKS if "direct" not in shock))
CONTROLS = (*DUMMIES, "constant")
OUTCOMES = ("sales", "buyers", "suppliers")
FIRM_AND_YEAR = ("firm_id", "year")
YEARLY = "with firm and year fixed effects. Standard errors are clustered by firm and by year"
IF_SLOW = " If links respond with a delay, firm fixed effects bias this against that response; see `link_response`."


def regress_sales(panel: pl.DataFrame) -> Results:
    return fixed_effects(panel, "sales_growth", SHOCKS, FIRM_AND_YEAR, FIRM_AND_YEAR)


def with_numbered_firms(rows: pl.DataFrame) -> pl.DataFrame:
    """Or each regression would sort and copy the ids as text."""
    return rows.with_columns(dense_rank(rows["firm_id"]))


def long_differences(warehouse: Connection) -> tuple[pl.DataFrame, str]:
    """The mart, and its years in words."""
    start, end = warehouse.execute("select long_start, long_end from network_settings").fetchall()[0]
    firms = warehouse.sql("from long_differences order by firm_id").pl()
    if firms.is_empty():
        raise EstimationError(
            f"No firm has shocks in every year after {start} up to {end}. Set `long_start` and `long_end`."
        )
    return firms, f"from {start} to {end}"


def yearly(panel: pl.DataFrame, outcome: str, *, with_controls: bool) -> Estimation:
    controls = DUMMIES if with_controls else ()
    results = fixed_effects(panel, f"{outcome}_growth", SHOCKS, FIRM_AND_YEAR, FIRM_AND_YEAR, controls=controls)
    method = (
        f"The yearly change in log {outcome} on the six shocks"
        f"{' and the dummies for trading that vary within firms' if with_controls else ''}, {YEARLY} (Huneeus 2020, "
        "eq. 4)."
    ) + (IF_SLOW if outcome != "sales" else "")
    sample = describe_sample(results, "firm-years with shocks")
    name = outcome + ("_controls" if with_controls else "")
    disclosure = of_regression(panel, results, f"{outcome}_growth", within_firms=True)
    return Estimation(
        "propagation", name, method, sample, results, outcome.capitalize(), SHOCKS, CONTROLS, disclosure=disclosure
    )


def _long(firms: pl.DataFrame, years: str, outcome: str, *, by_industry: bool) -> Estimation:
    results = fixed_effects(firms, f"{outcome}_growth", SHOCKS, ["industry"] if by_industry else [], controls=DUMMIES)
    method = (
        f"The change in log {outcome} {years} on the summed shocks and the dummies for trading"
        f"{', with industry fixed effects' if by_industry else ''}. Standard errors are robust (Huneeus 2020, table 3)."
    )
    name = f"{outcome}_long" + ("_industry" if by_industry else "")
    sample = describe_sample(results, "firms with shocks")
    disclosure = of_regression(firms, results, f"{outcome}_growth")
    return Estimation(
        "propagation", name, method, sample, results, outcome.capitalize(), SHOCKS, CONTROLS, disclosure=disclosure
    )


def read_panel(warehouse: Connection) -> pl.DataFrame:
    """An earlier release's warehouse has only sales."""
    is_current = "shock_terms" in marts_of(warehouse)
    more = ("suppliers_growth", "buyers_growth", *DUMMIES) if is_current else ()
    joined = ("firm_growth", "firm_degrees", "shock_terms") if is_current else ("firm_growth",)
    return warehouse.sql(f"""
        select firm_id, year, sales_growth, {", ".join(SHOCKS + more)}
        from firm_shocks {" ".join(f"left join {mart} using (firm_id, year)" for mart in joined)}
        order by firm_id, year""").pl()


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    panel, long = read_panel(warehouse), cache(lambda: long_differences(warehouse))
    if panel["sales_growth"].null_count() == panel.height:
        raise EstimationError(
            "No firm has both a shock and sales in that year and the one before. Check that the sources share "
            "their firm ids and years, and the warnings of `tradewake build`."
        )
    found = AnalysisResults()
    if "buyers_growth" not in panel.columns:
        found.add(yearly(panel, "sales", with_controls=False))
        found.omitted.append("An earlier release built this warehouse. For the other specifications, build it again.")
        return found
    numbered = with_numbered_firms(panel)
    for outcome in OUTCOMES:
        for with_controls in (False, True):
            with found.attempt(outcome + ("_controls" if with_controls else "")):
                found.add(clustered := yearly(numbered, outcome, with_controls=with_controls))
                if clustered.specification == "sales":
                    with found.attempt("sales_exposure_robust"):
                        found.add(*by_exposure(clustered, panel, read_exposure(warehouse)))
        for by_industry in (False, True):
            with found.attempt(f"{outcome}_long" + ("_industry" if by_industry else "")):
                found.add(_long(*long(), outcome, by_industry=by_industry))
    return found


PROPAGATION = Analysis(
    "propagation", [["firm_to_firm"], ["customs"], ["comtrade"], ["firms", "amadeus"]], _run, "firm_shocks"
)
