"""The average sudden stop under each exchange-rate regime. Castillo-Martinez, appendix D.3."""

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.mean_path import mean_path, term
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.notes import name_of, with_note
from tradewake.analysis.sudden_stops.home import add_home
from tradewake.analysis.sudden_stops.paths import hp_gaps, path_table
from tradewake.analysis.sudden_stops.variables import (
    GAP_AXIS,
    LABELS,
    LEVELS,
    NAME,
    REGIMES,
    TRENDING,
    YEARS_AXIS,
    in_order,
)
from tradewake.core.sql import Connection
from tradewake.settings import Settings
from tradewake.settings.sudden_stops import SuddenStops

BANDS = "Bands are 95% intervals for the mean, which take episodes as independent."
MANY_UNITS = (
    "Some countries' real exchange rates are over twenty times others', so the means follow those with the smallest "
    "units. Give every country's as an index with the same base."
)
FLEXIBILITY = pl.col("regime").replace_strict(REGIMES, default=None, return_dtype=pl.String)
VARIANTS = {  # the sample, the groups, the controls, and what it takes
    "baseline": (pl.lit(True), FLEXIBILITY, [], "a regime"),
    "regime_before": (
        pl.lit(True),
        pl.col("regime_before").replace_strict(REGIMES, default=None, return_dtype=pl.String),
        [],
        "the regime of the year before the stop",
    ),
    "klein_shambaugh": (
        pl.lit(True),
        pl.col("is_ks_peg").replace_strict({True: "fixed", False: "flexible"}, default=None, return_dtype=pl.String),
        [],
        "the variable `ks_peg`",
    ),
    "full_window": (pl.col("is_full_window"), FLEXIBILITY, [], "every year of the window"),
    "no_earlier_stop": (~pl.col("follows_a_stop"), FLEXIBILITY, [], "no earlier stop in the years of that trend"),
    "advanced": (pl.col("is_advanced"), FLEXIBILITY, [], "an advanced economy"),
    "developing": (~pl.col("is_advanced"), FLEXIBILITY, [], "a developing economy"),
    "twin_crises": (pl.lit(True), FLEXIBILITY, ["is_twin"], "the variables `banking_crisis` and `currency_crisis`"),
    "scope": (pl.lit(True), FLEXIBILITY, ["is_global", "is_regional"], "the growth of the world and of its region"),
}


def _chart(panel: str, series: str, y_label: str, y: str = "mean") -> Chart:
    return Chart(
        "line", "event_time", y, "conf_low", "conf_high",
        panel=panel, series=series, x_label=YEARS_AXIS, y_label=y_label, guide="zero" if y_label == GAP_AXIS else None,
    )  # fmt: skip


def _trend(settings: Settings, shift: int = 0) -> str:
    last = settings.sudden_stops.event_trend_lag - shift
    return f"t−{last + settings.sudden_stops.event_trend_years - 1} to t−{last}".removesuffix("−0")


def _episodes(warehouse: Connection) -> Exhibit:
    table = warehouse.sql("""
        select coalesce(regime, 'unknown') as regime, count(*) as episodes, count(distinct country) as countries,
            avg(end_year - start_year + 1) as mean_years, count(*) filter (is_advanced) as advanced
        from sudden_stops group by all""").pl()
    words = {
        "financial_account": "dated by the financial account",
        "current_account": "dated by the current account, whose deficit stands in for net inflows",
        "list": "from your own list",
    }
    measures = warehouse.sql("select dated_by, count(*) from sudden_stops group by all order by all").fetchall()
    note = (
        f"Episodes: {'; '.join(f'{count:,} {words[measure]}' for measure, count in measures)}. The regime is that of "
        "the last year, and an episode without one is left out of the paths below. The mart `sudden_stops` lists them."
    )
    table = in_order(table, "regime", [*REGIMES, "unknown"])
    return Exhibit(NAME, "episodes", "Episodes by regime", note, table, formats={"mean_years": ".1f"})


def _paths(windows: pl.DataFrame, variable: str, settings: Settings) -> Exhibit:
    """The mean and the median are rows of their own, so that one chart draws both."""
    trends = variable in TRENDING
    table = in_order(path_table(windows, "gap" if trends else "value", "regime"), "regime", list(REGIMES))
    keys = ["regime", "event_time", "episodes"]
    means = table.select(
        *keys,
        pl.lit("mean").alias("statistic"),
        pl.col("mean").alias("value"),
        *("std_error", "conf_low", "conf_high"),
        specification=f"{variable}_" + pl.col("regime"),
        term=pl.col("event_time").map_elements(term, pl.String),
    )
    medians = table.select(*keys, statistic=pl.lit("median"), value="median")
    measure = f"100 times the log of the series over a line through its logs of {_trend(settings)}."
    note = f"{measure if trends else 'Not detrended.'} {BANDS}"
    chart = _chart("regime", "statistic", GAP_AXIS if trends else "level", y="value")
    table, levels = pl.concat([means, medians], how="diagonal"), windows.filter(event_time=0)["value"].to_numpy()
    has_many_units = variable == "rer" and len(levels) > 0 and levels.max() > 20 * levels.min()
    warnings = (MANY_UNITS,) if has_many_units else ()
    return Exhibit(NAME, f"path_{variable}", LABELS[variable], note, table, chart, warnings=warnings)


def _add_by_regime(found: AnalysisResults, windows: pl.DataFrame, variable: str, settings: Settings) -> None:
    contrasts = {regime: {regime: 1.0} for regime in REGIMES}
    contrasts["floating_less_union"] = {"floating": 1, "currency_union": -1}
    method = (
        f"The mean gap, in per cent, from a log-linear trend fitted on {_trend(settings)}, by the regime of the stop's "
        "last year (Castillo-Martinez, appendix D.3). Countries choose their regimes, so differences are not causal."
    )
    for name, contrast in contrasts.items():
        with found.attempt(f"{variable}_{name}"):
            results = mean_path(windows, "gap", "regime", contrast)
            sample = describe_sample(results, "episodes with this series")
            found.add(Estimation(NAME, f"{variable}_{name}", method, sample, results, f"{LABELS[variable]} by regime"))


def _detrending(windows: pl.DataFrame, variable: str, settings: Settings) -> Exhibit:
    ways = {
        "gap": f"trend of {_trend(settings)}",
        "gap_later_trend": f"trend of {_trend(settings, 1)}",
        "gap_hp": "one-sided HP filter",
    }
    table = pl.concat(path_table(windows, y, "regime").with_columns(detrending=pl.lit(way)) for y, way in ways.items())
    note = (
        f"Means. The filter's smoothing is {settings.sudden_stops.hp_smoothing:g}. Its trend follows the series down, "
        f"so its gaps are smaller and close sooner, even where the loss is lasting. {BANDS}"
    )
    title, chart = f"{LABELS[variable]}, by each way of detrending", _chart("regime", "detrending", GAP_AXIS)
    return Exhibit(NAME, "detrending", title, note, in_order(table, "regime", list(REGIMES)), chart)


def _add_variants(found: AnalysisResults, windows: pl.DataFrame, variable: str) -> None:
    tables, differences = [], []
    method = (
        "Soft pegs and floats less currency unions and hard pegs, in points of the gap from trend. Standard errors "
        "are robust (HC2), and intervals take t with one less than the smaller group's episodes."
    )
    for name, (sample, groups, controls, needs) in VARIANTS.items():
        rows = windows.filter(sample).with_columns(flexibility=groups)
        table = path_table(rows, "gap", "flexibility", controls)
        with found.attempt(f"{variable}_difference_{name}"):
            if table.is_empty():
                raise EstimationError(f"No episode with a trend has {needs}.")
            tables.append(table.with_columns(variant=pl.lit(name)))
            results = mean_path(rows, "gap", "flexibility", {"flexible": 1, "fixed": -1}, controls)
            counted = describe_sample(results, "episodes with this series and a regime")
            title = f"{LABELS[variable]}: flexible less fixed regimes"
            differences.append(Estimation(NAME, f"{variable}_difference_{name}", method, counted, results, title))
    if tables:
        note = (
            "Fixed regimes are currency unions and hard pegs. With controls, the path is that of a stop without a twin "
            f"crisis, or of one that is neither global nor regional. {BANDS}"
        )
        title, table = f"{LABELS[variable]}, in other samples and with controls", pl.concat(tables)
        found.add(Exhibit(NAME, "variants", title, note, table, _chart("variant", "regime", GAP_AXIS)), *differences)


def _add_outcome(found: AnalysisResults, warehouse: Connection, windows: pl.DataFrame, settings: Settings) -> None:
    """The paper's checks are on productivity. Without it, they are on the next series that there is."""
    trended = set(windows.drop_nulls(["gap", "regime"])["variable"])
    chosen = settings.sudden_stops.event_outcome
    variable = next((name for name in ([chosen] if chosen else TRENDING) if name in trended), None)
    if variable is None:
        raise EstimationError(f"No stop with a regime has `{chosen or 'output'}` in all the years of its trend.")
    rows = windows.filter(variable=variable)
    series = warehouse.sql(f"select country, year, {variable} from country_panel").pl()
    rows = rows.join(hp_gaps(series, rows, settings.sudden_stops.hp_smoothing), on=["country", "year"], how="left")
    _add_by_regime(found, rows, variable, settings)
    found.add(_detrending(rows, variable, settings))
    _add_variants(found, rows, variable)


def _choices(name: str, options: SuddenStops) -> str:
    """The note on the defaults that decide one result, beside those that date the stops."""
    own = ["hp_smoothing"] if name == "detrending" else []
    is_detrended = name not in ("episodes", "home_stops", "home_tfp", *(f"path_{level}" for level in LEVELS))
    note = options.note_on_defaults(*(["event_trend_years", "event_trend_lag"] if is_detrended else []), *own)
    if name.endswith(("variants", "_advanced", "_developing")) and "advanced_economies" not in options.model_fields_set:
        note += " Where the files do not say, advanced economies are a default list, meant as the IMF's of 2018."
    return note


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    found = AnalysisResults()
    found.add(_episodes(warehouse))
    if not found.parts:
        raise EstimationError(
            "There is no sudden stop. Dating one takes the financial or current account in dollars, or its share and "
            "GDP, and real GDP per head. The mart `flow_reversals` says why each reversal is none."
        )
    options = settings.sudden_stops
    windows = warehouse.sql(f"""
        select *, exists (
            from sudden_stops as earlier
            where earlier.country = stops.country and earlier.start_year < stops.start_year
                and earlier.end_year > stops.start_year - {options.event_trend_lag + options.event_trend_years}
        ) as follows_a_stop
        from stop_windows join sudden_stops as stops using (country, start_year) order by all""").pl()
    with found.attempt("event_study"):
        if windows["regime"].is_null().all():
            raise EstimationError("No stop has both series and a regime. Put them in extracts/macro, and build.")
        for variable in LABELS:
            found.add(_paths(windows.filter(variable=variable), variable, settings))
        _add_outcome(found, warehouse, windows, settings)
    add_home(found, warehouse, windows, settings)
    is_dated = len(warehouse.sql("from sudden_stops where dated_by != 'list'")) > 0
    dating = options.note_on_defaults("stop_window", "stop_z", "stop_peak_z") if is_dated else ""
    found.parts = [with_note(part, dating + _choices(name_of(part), options)) for part in found.parts]
    return found.declare_public()


SUDDEN_STOPS = Analysis(NAME, [["macro"]], _run, "stop_windows")
