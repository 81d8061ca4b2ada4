"""Average paths around events, and the trends that they are measured from. Nothing here knows a warehouse."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import polars as pl
from numpy.typing import NDArray
from scipy import stats

from tradewake.analysis.estimators import EstimationError, Results

EPISODE = ["country", "start_year"]
FEW_EPISODES = 10
FEWEST_HP_YEARS = 5  # a filter passes through its first two years, and stays close for the next few


def term(event_time: int) -> str:
    return f"t{event_time:+d}"


def mean_path(
    windows: pl.DataFrame, y: str, group: str, contrast: dict[str, float], controls: Sequence[str] = ()
) -> Results:
    """At each event time, a sum of the groups' means of `y`, weighted by `contrast`.

    `controls` are dummies with one effect in all groups; the path is that of a stop for which they are 0. Errors are
    HC2, which without controls is the textbook's s / sqrt(n). An episode's years are correlated in `cov`.
    """
    rows = windows.filter(pl.col(group).is_not_null() if controls else pl.col(group).is_in(list(contrast)))
    usable = rows.drop_nulls([y, *controls]).with_columns(episode=pl.struct(EPISODE).rank("dense") - 1)
    episodes = usable["episode"].n_unique()
    means, influence, freedom = {}, [], []
    for (time,), year in usable.sort("event_time").group_by("event_time", maintain_order=True):
        names = year[group].unique().sort().to_list()
        used = [name for name in controls if year[name].any()]
        x = np.column_stack([*(year[group] == name for name in names), *(year[name] for name in used)]).astype(float)
        if not set(contrast) <= set(names) or np.linalg.matrix_rank(x) < x.shape[1]:
            continue
        solver, outcome = np.linalg.pinv(x), year[y].to_numpy()
        weights = np.array([contrast.get(name, 0) for name in names]) @ solver[: len(names)]
        slack, counts = 1 - np.einsum("ij,ji->i", x, solver), np.abs(weights) > 1e-12
        if (slack[counts] < 1e-9).any():
            continue  # it rests on one episode, which has no error
        share = np.zeros(episodes)
        errors = (weights * (outcome - x @ solver @ outcome))[counts] / np.sqrt(slack[counts])
        share[year["episode"].to_numpy()[counts]] = errors
        means[term(time)] = weights @ outcome
        influence.append(share)
        freedom.append(min(int((year[group] == name).sum()) for name in contrast) - 1)
    if not means:
        apart = f", which {' and '.join(controls)} do not set apart from the others" * bool(controls)
        raise EstimationError(f"It needs two or more episodes under {' and under '.join(contrast)}{apart}.")
    df = max(min(freedom), 1)
    few = f"Some years rest on only {df + 1} episodes of a regime. Intervals take t with {df} degrees of freedom."
    return Results(
        pd.Series(means, name="estimate"),
        pd.DataFrame(np.array(influence) @ np.array(influence).T, list(means), list(means)),
        episodes,
        df,
        {"a series, trend or control is missing": rows.n_unique(EPISODE) - episodes},
        (few,) * (df + 1 < FEW_EPISODES),
    )


def path_table(windows: pl.DataFrame, y: str, group: str, controls: Sequence[str] = ()) -> pl.DataFrame:
    """By group and event time. One episode has a mean but no error, and a controlled path has no median."""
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
    reach = pl.col("std_error") * pl.Series(stats.t.ppf(0.975, np.maximum(table["episodes"].to_numpy() - 1, 1)))
    table = table.with_columns(conf_low=pl.col("mean") - reach, conf_high=pl.col("mean") + reach)
    return table.drop("fitted").sort("regime", "event_time")


def one_sided_hp(values: NDArray[np.float64], smoothing: float) -> float:
    """The last point of the Hodrick-Prescott trend: what the filter gives without seeing later years."""
    curvature = np.diff(np.eye(len(values)), 2, axis=0)
    return float(np.linalg.solve(np.eye(len(values)) + smoothing * curvature.T @ curvature, values)[-1])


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
