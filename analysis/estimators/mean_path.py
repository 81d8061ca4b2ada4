"""The average path of a variable around episodes, such as countries' sudden stops."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import polars as pl

from tradewake.analysis.estimators.regression.covariance import meat
from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import independent_columns
from tradewake.analysis.estimators.results import EstimationError, Results

EPISODE = ["country", "start_year"]
FEW_EPISODES = 10


def term(event_time: int) -> str:
    return f"t{event_time:+d}"


def mean_path(
    windows: pl.DataFrame, y: str, group: str, contrast: dict[str, float], controls: Sequence[str] = ()
) -> Results:
    """At each event time, a sum of the groups' means of `y`, weighted by `contrast`.

    `controls` are dummies with one effect in all groups; the path is that of a stop for which they are 0. Standard
    errors are HC2, which without controls is the textbook's s / sqrt(n). An episode's years are correlated in `cov`.
    """
    rows = windows.filter(pl.col(group).is_not_null() if controls else pl.col(group).is_in(list(contrast)))
    usable = rows.drop_nulls([y, *controls]).with_columns(episode=pl.struct(EPISODE).rank("dense") - 1)
    episodes = usable["episode"].n_unique()
    means, scores, dfs = {}, [], []
    for (time,), year in usable.sort("event_time").group_by("event_time", maintain_order=True):
        names = year[group].unique().sort().to_list()
        used = [name for name in controls if year[name].any()]
        x = np.column_stack([*(year[group] == name for name in names), *(year[name] for name in used)]).astype(float)
        if not set(contrast) <= set(names) or not independent_columns(x, np.linalg.norm(x, axis=0)).all():
            continue
        outcome, combination = year[y].to_numpy(), np.r_[[contrast.get(name, 0) for name in names], np.zeros(len(used))]
        fit = least_squares(outcome, x)
        influence = x @ fit.loadings
        weights, leverage = influence @ combination, np.einsum("ij,ij->i", x, influence)
        counts = np.abs(weights) > 1e-12
        if (leverage[counts] > 1 - 1e-9).any():
            continue  # it rests on one episode, which has no standard error
        by_episode = np.zeros(episodes)
        own = (weights * (outcome - x @ fit.params))[counts] / np.sqrt(1 - leverage[counts])
        by_episode[year["episode"].to_numpy()[counts]] = own
        means[term(time)] = combination @ fit.params
        scores.append(by_episode)
        dfs.append(min(int((year[group] == name).sum()) for name in contrast) - 1)
    if not means:
        apart = f", which {' and '.join(controls)} do not set apart from the others" if controls else ""
        raise EstimationError(f"It needs two or more episodes under {' and under '.join(contrast)}{apart}.")
    df = max(min(dfs), 1)
    few = f"Some years rest on only {df + 1} episodes of a regime. Intervals take t with {df} degrees of freedom."
    return Results(
        pd.Series(means, name="estimate"),
        pd.DataFrame(meat(np.transpose(scores)), list(means), list(means)),
        episodes,
        df,
        {"a series, trend or control is missing": rows.n_unique(EPISODE) - episodes},
        (few,) if df + 1 < FEW_EPISODES else (),
    )
