"""Splits the change in aggregate productivity among incumbents, entrants and exiters."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
import polars as pl

from tradewake.analysis.estimators.arguments import ID, firm_column
from tradewake.analysis.estimators.panel import Frame, make_panel
from tradewake.analysis.estimators.results import EstimationError


@dataclass(frozen=True)
class Firms:
    """Firms of one year. Shares are of that year's whole economy."""

    firm: np.ndarray
    z: np.ndarray  # productivity
    share: np.ndarray
    weight: np.ndarray  # how many firms each stands for

    def __getitem__(self, chosen: np.ndarray) -> "Firms":
        return Firms(self.firm[chosen], self.z[chosen], self.share[chosen], self.weight[chosen])

    @property
    def aggregate(self) -> float:
        return float(np.average(self.z, weights=self.share))

    def excess(self, reference: float) -> float:
        return float(self.share @ (self.z - reference))


# A form takes the incumbents in both years, and both years' aggregates. It gives the incumbents' terms, and the
# productivities against which it measures entrants and exiters.
Split = tuple[dict[str, float], float, float]


def _castillo_martinez(old: Firms, new: Firms, before: float, after: float) -> Split:
    share = old.share / old.share.sum()
    ds, dz = new.share / new.share.sum() - share, new.z - old.z
    return {"within": share @ dz, "between": ds @ old.z, "cross": ds @ dz}, new.aggregate, old.aggregate


def _melitz_polanec(old: Firms, new: Firms, before: float, after: float) -> Split:
    mean = float(np.average(new.z, weights=new.weight) - np.average(old.z, weights=old.weight))
    return {"mean": mean, "covariance": new.aggregate - old.aggregate - mean}, new.aggregate, old.aggregate


def _foster_haltiwanger_krizan(old: Firms, new: Firms, before: float, after: float) -> Split:
    ds, dz = new.share - old.share, new.z - old.z
    return {"within": old.share @ dz, "between": ds @ (old.z - before), "cross": ds @ dz}, before, before


def _griliches_regev(old: Firms, new: Firms, before: float, after: float) -> Split:
    middle = (before + after) / 2
    within = (old.share + new.share) / 2 @ (new.z - old.z)
    return {"within": within, "between": (new.share - old.share) @ ((old.z + new.z) / 2 - middle)}, middle, middle


FORMS: dict[str, Callable[[Firms, Firms, float, float], Split]] = {
    "castillo_martinez": _castillo_martinez,
    "melitz_polanec": _melitz_polanec,
    "foster_haltiwanger_krizan": _foster_haltiwanger_krizan,
    "griliches_regev": _griliches_regev,
}


def decompose_productivity(
    data: Frame,
    productivity: str = "tfp",
    size: str = "l",
    firm: str = ID,
    year: str = "year",
    method: str = "melitz_polanec",
    *,
    weights: str | None = None,
    between: tuple[int, int] | None = None,
    gaps: Literal["count", "separate"] | None = None,
    active: str | None = None,
) -> pl.DataFrame:
    """Split the change in aggregate productivity among incumbents, entrants and exiters.

    Parameters
    ----------
    data : polars or pandas DataFrame
        One row for each firm and year.
    productivity : str, default "tfp"
        Usually in logs.
    size : str, default "l"
        In levels, not logs. A firm's share is its size times its sampling weight, over the year's sum.
    firm : str, default "id", or else "firm_id"
    year : str, default "year"
    method : {"melitz_polanec", "castillo_martinez", "foster_haltiwanger_krizan", "griliches_regev"}
        Whose decomposition; by default the first.
    weights : str, optional
        A column of sampling weights.
    between : (int, int), optional
        The two years to compare. By default each year is compared with the one before it in the data.
    gaps : {"count", "separate"}, optional
        For a firm that lacks one of the two years, but is alive in it or beyond it. "count" takes it for an entrant or
        an exiter, and "separate" gives such firms the term `gaps`. By default they are counted, with a warning.
    active : str, optional
        A column that is true where the firm was alive. By default that takes a productivity or a positive size.

    Returns
    -------
    polars.DataFrame
        A row for each year but the first, with `year`, `total`, and terms that add up to it. What was left out is
        reported as a `DecompositionWarning`.

    Examples
    --------
    >>> import polars as pl
    >>> from tradewake.analysis.estimators import decompose_productivity
    >>> data = pl.DataFrame({"id": list("abac"), "year": [1, 1, 2, 2], "tfp": [1, 0, 2, 4], "l": 10})
    >>> decompose_productivity(data).row(0, named=True)
    {'year': 2, 'total': 2.5, 'entry': 1.0, 'exit': 0.5, 'mean': 1.0, 'covariance': 0.0}
    """
    firm = firm_column(data, firm)
    if method not in FORMS:
        raise EstimationError(f"There is no method {method!r}. Choose from {', '.join(FORMS)}.")
    if gaps not in (None, "count", "separate"):
        raise EstimationError('gaps must be "count" or "separate".')
    panel = make_panel(data, firm, year, [name for name in (productivity, size, weights, active) if name])
    z, weight = panel[productivity], panel[weights] if weights else np.ones(len(panel))
    for name in filter(None, (size, weights)):
        if (panel[name] < 0).any():
            raise EstimationError(f"{name} has negative values. Give it in levels, not in logs.")
    mass = panel[size] * weight
    usable = np.isfinite(z) & (mass > 0)
    alive = usable | (panel[active] > 0 if active else np.isfinite(z) | (panel[size] > 0))
    first, last = np.full(len(panel), np.inf), np.full(len(panel), -np.inf)
    np.minimum.at(first, panel.firm[alive], panel.year[alive])
    np.maximum.at(last, panel.firm[alive], panel.year[alive])

    def firms_of(t: int) -> Firms:
        rows = usable & (panel.year == t)
        return Firms(panel.firm[rows], z[rows], mass[rows] / mass[rows].sum(), weight[rows])

    pairs = _pairs(np.unique(panel.year[usable]).tolist(), between)
    table, absences = [], 0
    for start, end in pairs:
        old, new = firms_of(start), firms_of(end)
        stays, stayed = np.isin(old.firm, new.firm), np.isin(new.firm, old.firm)
        if not stays.any():
            raise EstimationError(f"No firm is in both {start} and {end}. Check that {firm} is the same in every year.")
        terms, for_entry, for_exit = FORMS[method](old[stays], new[stayed], old.aggregate, new.aggregate)
        come, gone = new[~stayed], old[~stays]
        returns, pauses = first[come.firm] <= start, last[gone.firm] >= end
        absences += int(returns.sum() + pauses.sum())
        apart = {}
        if gaps == "separate":
            apart = {"gaps": come[returns].excess(for_entry) - gone[pauses].excess(for_exit)}
            come, gone = come[~returns], gone[~pauses]
        turnover = {"entry": come.excess(for_entry), "exit": 0 - gone.excess(for_exit)}
        table.append({"year": end, "total": new.aggregate - old.aggregate, **turnover, **terms, **apart})

    notes = []
    wanted = np.isin(panel.year, between) if between else True
    if left_out := panel.unnamed + int((~usable & wanted).sum()):
        notes.append(f"{left_out:,} rows are left out: they lack a firm, year, productivity, positive size or weight.")
    if absences and gaps is None:
        notes.append(
            f'{absences:,} entries and exits are of firms that are only absent for a time. See gaps="separate".'
        )
    if not between and (skips := [f"{end} with {start}" for start, end in pairs if end - start > 1]):
        notes.append(f"The data skip years, so this compares {', '.join(skips)}.")
    for note in notes:
        warnings.warn(note, DecompositionWarning, stacklevel=2)
    return pl.DataFrame(table)


class DecompositionWarning(UserWarning):
    """The result is a plain frame, which has no place for what was left out."""


def _pairs(years: list[int], between: tuple[int, int] | None) -> list[tuple[int, int]]:
    if len(years) < 2:
        raise EstimationError("A decomposition needs two years in which firms have a productivity and a positive size.")
    if between is None:
        return list(pairwise(years))
    if len(between) != 2 or between[0] >= between[1] or not set(between) <= set(years):
        raise EstimationError(f"between must be two years with data, the earlier first. They are among {years}.")
    return [(int(between[0]), int(between[1]))]
