"""Home's stops side by side. Castillo-Martinez, appendix A.1; Benguria, Matsumoto and Saffie (2021), figure 5."""

import numpy as np
import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.notes import with_note
from tradewake.analysis.sudden_stops.variables import LABELS, NAME, TRENDING, YEARS_AXIS, in_order
from tradewake.core.sql import Connection
from tradewake.settings import Settings

FEWEST_TREND_YEARS = 6
STOP = (
    pl.when(pl.col("end_year") > pl.col("start_year"))
    .then(pl.format("{}–{}", "start_year", "end_year"))
    .otherwise(pl.col("start_year").cast(pl.String))
    .alias("stop")
)


def _comparison(stops: pl.DataFrame, panel: pl.DataFrame, settings: Settings) -> Exhibit:
    reach = settings.sudden_stops.event_trend_lag + settings.sudden_stops.event_trend_years - 1
    year, start, end, balance = map(pl.col, ("year", "start_year", "end_year", "current_account_pct"))
    before = year.is_between(start - reach, start) & (balance < 0)
    growth = pl.col("output_growth").filter(year.is_between(start, end))

    def ends(name: str) -> tuple[pl.Expr, pl.Expr]:
        return pl.col(name).filter(year == start - 1).first(), pl.col(name).filter(year == end).first()

    table = (
        stops.join(panel, how="cross")
        .group_by(STOP, "regime", maintain_order=True)
        .agg(
            peak_deficit=-balance.filter(before).min(),
            peak_year=year.filter(before).sort_by(balance.filter(before)).first().cast(pl.String),
            current_account_change=ends("current_account_pct")[1] - ends("current_account_pct")[0],
            output_growth=pl.when(growth.count() == (end - start + 1).first()).then(growth.mean()),
            tfp_change=100 * (ends("tfp")[1] / ends("tfp")[0] - 1),
            rer_change=100 * (ends("rer")[1] / ends("rer")[0] - 1),
        )
    )
    table = table.select(column for column in table if column.is_not_null().any())
    note = (
        f"In per cent, or points of GDP. The peak deficit is the current account's largest from t−{reach} to the "
        "start. Changes run from the year before the start to the last year, and growth is the stop's yearly mean."
    )
    formats = dict.fromkeys(table.columns, ".1f")
    return Exhibit(NAME, "home_stops", f"The stops of {settings.home}", note, table, formats=formats)


def _paths(windows: pl.DataFrame, settings: Settings) -> Exhibit:
    first = -settings.sudden_stops.event_years_before
    level = pl.when(pl.col("variable").is_in(list(TRENDING))).then("gap").otherwise("value")
    table = in_order(windows.sort("start_year", "event_time"), "variable", list(LABELS)).select(
        STOP,
        "variable",
        "event_time",
        "year",
        series=pl.col("variable").replace_strict(LABELS, return_dtype=pl.String),
        level=level,
        change=level - level.filter(pl.col("event_time") == first).first().over("start_year", "variable"),
    )
    note = (
        "Each path starts from 0. Real series are in per cent from the trend before each stop, "
        "and the others in their own units. Where that trend holds an earlier stop, it is flat and the gap can rise."
    )
    chart = Chart(
        "line", "event_time", "change", panel="series", series="stop",
        x_label=YEARS_AXIS, y_label="change", guide="zero", same_scale=False,
    )  # fmt: skip
    title = f"The stops of {settings.home}, side by side"
    return Exhibit(NAME, "home_paths", title, note, table.drop_nulls("level"), chart)


def _quadratic_trend(panel: pl.DataFrame, until: int, home: str) -> Exhibit:
    series = panel.select("year", actual="tfp").drop_nulls()
    past = series.filter(pl.col("year") <= until)
    if past.height < FEWEST_TREND_YEARS:
        raise EstimationError(f"It needs {FEWEST_TREND_YEARS} years of `tfp` for {home}, up to {until}.")
    curve = np.polynomial.Polynomial.fit(past["year"].to_numpy(), past["actual"].to_numpy(), 2)
    table = series.with_columns(trend=curve(series["year"].to_numpy())).unpivot(
        index="year", variable_name="series", value_name="tfp"
    )
    note = f"The trend is a quadratic in time, fitted on the years up to {until} (Castillo-Martinez, figure A.1)."
    chart = Chart("line", "year", "tfp", series="series", y_label="TFP")
    return Exhibit(NAME, "home_tfp", f"The productivity of {home} and its trend", note, table, chart)


def add_home(found: AnalysisResults, warehouse: Connection, windows: pl.DataFrame, settings: Settings) -> None:
    def of_home(query: str) -> pl.DataFrame:
        return warehouse.sql(f"{query} where country = ? order by all", params=[settings.home]).pl()

    with found.attempt("home_stops"):
        if settings.home is None:
            raise EstimationError("`home` is not set.")
        stops = of_home("select start_year, end_year, regime from sudden_stops")
        panel = of_home("select year, current_account_pct, output_growth, tfp, rer from country_panel")
        if stops.is_empty() or panel.is_empty():
            raise EstimationError(f"{settings.home} has no {'sudden stop' if stops.is_empty() else 'series'}.")
        found.add(_comparison(stops, panel, settings), _paths(windows.filter(country=settings.home), settings))
        with found.attempt("home_tfp"):
            until = settings.sudden_stops.quadratic_until or stops["start_year"][-1] - 1
            default = "" if settings.sudden_stops.quadratic_until else " That year is a default: see `quadratic_until`."
            found.add(with_note(_quadratic_trend(panel, until, settings.home), default))
