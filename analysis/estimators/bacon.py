"""Multivariate outliers by BACON (Billor, Hadi and Velleman 2000)."""

import warnings
from typing import Literal

import numpy as np
import polars as pl
from scipy import stats

from tradewake.analysis.estimators.arguments import Names, as_list
from tradewake.analysis.estimators.panel import Frame, select_columns
from tradewake.analysis.estimators.results import EstimationError

Rule = Literal["billor", "stata"]
Start = Literal["median", "mahalanobis"]

MAX_ROUNDS = 500
FLAT = 1e-5  # a direction has no spread if its standard deviation is this share of the largest


def bacon(
    data: Frame, columns: Names, alpha: float = 0.05, *, rule: Rule = "billor", start: Start = "median"
) -> np.ndarray:
    """Find multivariate outliers by BACON (Billor, Hadi and Velleman 2000).

    From a few central rows, it admits all within a Mahalanobis distance of those admitted, until nothing changes.

    Parameters
    ----------
    data : polars or pandas DataFrame
    columns : str or list of str
        The continuous variables to judge the rows by.
    alpha : float, default 0.05
        Under ``rule="billor"`` it is about the chance of flagging any row of a normal sample. Under ``rule="stata"`` it
        is the ``percentile()`` of Stata's bacon, which sets quite another distance.
    rule : {"billor", "stata"}, default "billor"
    start : {"median", "mahalanobis"}, default "median"
        The first rows are those nearest to the medians, which withstands more outliers but depends on the columns'
        units, or those with the least Mahalanobis distance from the means.

    Returns
    -------
    numpy.ndarray of bool
        True for each row of `data` that is an outlier. A row with a missing value is not one, and is warned of.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import bacon
    >>> size, noise = np.random.default_rng(0).normal(size=(2, 500))
    >>> noise[7] = 10  # its sales and its inputs each look ordinary, but not together
    >>> data = pl.DataFrame({"sales": size + noise / 10, "inputs": size})
    >>> np.flatnonzero(bacon(data, ["sales", "inputs"])).tolist()
    [7]
    """
    columns = as_list(columns)
    if not columns or len(set(columns)) < len(columns):
        raise EstimationError("Give a list of one or more columns, each once.")
    if not 0 < alpha < 1:
        raise EstimationError(f"alpha must lie between 0 and 1, not {alpha}. The 30th percentile is 0.30.")
    if rule not in ("billor", "stata") or start not in ("median", "mahalanobis"):
        raise EstimationError('rule must be "billor" or "stata", and start "median" or "mahalanobis".')
    frame = select_columns(data, columns)
    # Sorted by value, so that not even rounding depends on the order of the rows.
    keys = [f"x{i}" for i in range(len(columns))]
    rows = pl.DataFrame(dict(zip(keys, frame, strict=True))).with_row_index("position").drop_nulls().sort(keys)
    if rows.height < (needed := 3 * len(columns) + 2):
        raise EstimationError(f"{rows.height:,} complete rows are too few: BACON needs {needed} for these columns.")

    kept = _basic_subset(np.stack([rows[key].to_numpy() for key in keys]), np.array(columns), alpha, rule, start)
    if missing := frame.height - rows.height:
        warnings.warn(
            f"Not judged, for a missing or infinite value: {missing:,} of {frame.height:,} rows.", stacklevel=2
        )
    if kept.mean() < 0.5:
        warnings.warn(f"BACON flags {1 - kept.mean():.0%} of the rows, too many to be outliers.", stacklevel=2)
    outliers = np.zeros(frame.height, dtype=bool)
    outliers[rows["position"].to_numpy()] = ~kept
    return outliers


def cutoff(rows: int, columns: int, kept: int, alpha: float, rule: Rule = "billor") -> float:
    """The distance below which a row is admitted, while `kept` of the `rows` are in the basic subset."""
    half = (rows + columns + 1) / 2 if rule == "stata" else (rows + columns + 1) // 2
    correction = 1 + (columns + 1) / (rows - columns) + 2 / (rows - 1 - 3 * columns)
    correction += max(0, (half - kept) / (half + kept))
    if rule == "stata":  # it neither divides the level by the rows nor takes the root
        return float(correction * stats.chi2.isf(alpha, columns))
    return float(correction * np.sqrt(stats.chi2.isf(alpha / rows, columns)))


def _basic_subset(values: np.ndarray, names: np.ndarray, alpha: float, rule: Rule, start: Start) -> np.ndarray:
    """Which rows are kept. `values` is columns by rows."""
    columns, rows = values.shape
    centred = values - np.median(values, axis=1, keepdims=True)
    if constant := list(names[~centred.any(axis=1)]):
        raise EstimationError(f"There is no variation in {', '.join(constant)}. Leave it out.")
    # Distances do not depend on units, but telling a flat direction does.
    points = centred / np.array([[np.median(abs(column[column != 0]))] for column in centred])
    everyone = np.ones(rows, dtype=bool)
    remoteness = np.linalg.norm(centred, axis=0) if start == "median" else _distances(points, everyone, names)[0]
    size = min(4 * columns, rows // 2)
    kept = core = _nearest(remoteness, everyone, size)
    # Ties can leave the start flat. One more row would give it rank, yet so little spread that all others off the
    # plane would look remote. So as many are added as it started with.
    while (off_plane := np.isinf(_distances(points, kept, names)[0]) & ~kept).any():
        kept = kept | _nearest(remoteness, off_plane, size)

    for _ in range(MAX_ROUNDS):
        distances, flat = _distances(points, kept, names)
        admitted = distances < cutoff(rows, columns, int(kept.sum()), alpha, rule)
        if rule == "stata":  # it never expels a row that it has admitted
            core = admitted = admitted | core
        if not admitted.any():
            raise EstimationError(f"No row lies within the cutoff at alpha = {alpha}. Lower it.")
        if np.array_equal(admitted, kept):
            if flat:
                warnings.warn(
                    f"The rows kept are constant or collinear in {flat}, so every row that departs from that is "
                    f"flagged: {np.isinf(distances).sum():,} in all. BACON is meant for continuous columns.",
                    stacklevel=3,
                )
            return kept
        kept = admitted
    raise EstimationError(f"BACON did not settle in {MAX_ROUNDS} rounds. Try another alpha.")


def _nearest(remoteness: np.ndarray, among: np.ndarray, size: int) -> np.ndarray:
    """The `size` least remote rows `among` some, and all that tie with them."""
    last = min(size, int(among.sum())) - 1
    return among & (remoteness <= np.partition(remoteness[among], last)[last])


def _distances(points: np.ndarray, kept: np.ndarray, names: np.ndarray) -> tuple[np.ndarray, str]:
    """Mahalanobis distances from the kept rows, and the columns in which those are flat. Off their plane it is inf."""
    deviations = points - points.mean(axis=1, where=kept, keepdims=True)
    inside = deviations.compress(kept, axis=1)
    variances, axes = np.linalg.eigh(inside @ inside.T / max(inside.shape[1] - 1, 1))
    flat = variances <= max(FLAT**2 * variances[-1], 1e-24)
    scores = (axes[:, ~flat] / np.sqrt(variances[~flat])).T @ deviations
    distances = np.sqrt(np.einsum("ij,ij->j", scores, scores))
    involved = ", ".join(names[np.linalg.norm(axes[:, flat], axis=1) > 1e-3])
    if flat.any():
        departure = np.linalg.norm(axes[:, flat].T @ deviations, axis=0)
        off_plane = departure > 10 * FLAT * np.maximum(np.linalg.norm(deviations, axis=0), 1)
        if not off_plane.any():
            raise EstimationError(f"The columns {involved} are collinear. Leave one out.")
        distances[off_plane] = np.inf
    return distances, involved
