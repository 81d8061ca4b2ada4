"""Average paths around events, and the trends that they are measured from. Nothing here knows a warehouse."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import stats

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.mean_path import mean_path

FEWEST_HP_YEARS = 5  # a filter passes through its first two years, and stays close for the next few


def path_table(windows: pl.DataFrame, y: str, group: str, controls: Sequence[str] = ()) -> pl.DataFrame:
    """By group and event time. One episode has a mean but no standard error, and a controlled path has no median."""
    usable = windows.drop_nulls([y, group, *controls])
    table = usable.group_by(pl.col(group).alias("regime"), "event_time").agg(
        episodes=pl.len(), mean=pl.col(y).mean(), median=pl.col(y).median()
    )
    rows = []
    for name in usable[group].unique():
        try:
            path = mean_path(usable, y, group, {name: 1}, controls)
        except EstimationError:
            continue
        rows += [(name, int(label[1:]), mean, path.std_errors[label]) for label, mean in path.params.items()]
    schema = dict.fromkeys(["fitted", "std_error"], pl.Float64)
    fitted = pl.DataFrame(rows, {"regime": pl.String, "event_time": table.schema["event_time"], **schema}, orient="row")
    table = table.join(fitted, on=["regime", "event_time"], how="left")
    if controls:
        table = table.with_columns(mean="fitted", median=pl.lit(None, pl.Float64))
    half_width = pl.col("std_error") * pl.Series(stats.t.ppf(0.975, np.maximum(table["episodes"].to_numpy() - 1, 1)))
    table = table.with_columns(conf_low=pl.col("mean") - half_width, conf_high=pl.col("mean") + half_width)
    return table.drop("fitted").sort("regime", "event_time")


def one_sided_hp(values: NDArray[np.float64], smoothing: float) -> float:
    """The last point of the Hodrick-Prescott trend: what the filter gives without seeing later years."""
    from statsmodels.tsa.filters.hp_filter import hpfilter

    return float(hpfilter(values, smoothing)[1][-1])


def hp_gaps(series: pl.DataFrame, wanted: pl.DataFrame, smoothing: float) -> pl.DataFrame:
    """For each `wanted` country and year, 100 times the log of `value` over its trend in the unbroken years to then."""
    logs = {(country, year): np.log(value) for country, year, value in series.drop_nulls().rows()}
    gaps = []
    for country, year in wanted.select("country", "year").unique().rows():
        first = year + 1
        while (country, first - 1) in logs:
            first -= 1
        past = np.array([logs[country, earlier] for earlier in range(first, year + 1)])
        if len(past) >= FEWEST_HP_YEARS:
            gaps.append((country, year, 100 * (past[-1] - one_sided_hp(past, smoothing))))
    return pl.DataFrame(gaps, {"country": pl.String, "year": wanted.schema["year"], "gap_hp": pl.Float64}, orient="row")
