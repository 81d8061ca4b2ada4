"""The equations of a dynamic panel and their instruments: one for each year in differences, and one in levels.

Most of the usual instrument matrix is zeros, so it is never built. An equation lists only the columns that it fills,
as views of tables of years by firms, and copies them for a few thousand firms at a time.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tradewake.analysis.estimators.panel import Panel

Where = Literal["both", "differences", "levels"]
Term = tuple[str, int]  # a column and its lag
Key = tuple[Hashable, ...]  # equations that give an instrument the same key share its moment
BATCH = 2_000_000  # numbers copied at a time


@dataclass(frozen=True)
class Model:
    y: str
    x: Sequence[Term]
    iv: Sequence[Term]
    gmm: Mapping[str, tuple[int, int | None]]
    system: bool
    collapse: bool
    year_effects: bool
    iv_in: Where
    years_in: Where


@dataclass(frozen=True)
class Equation:
    """One year's equation. Each row of `x` and `z` is a variable, and each column a firm."""

    year: int
    differenced: bool
    y: np.ndarray
    x: np.ndarray
    z: np.ndarray
    terms: np.ndarray  # which of the model's terms the rows of x are
    instruments: np.ndarray  # and which of its instruments those of z

    def residuals(self, beta: np.ndarray) -> np.ndarray:
        return self.y - beta[self.terms] @ self.x


@dataclass(frozen=True)
class _Plan:
    year: int
    differenced: bool
    used: np.ndarray  # by firm
    y: np.ndarray
    x: dict[int, np.ndarray]
    z: dict[int, np.ndarray]

    def copy(self, firms: slice) -> Equation:
        used = self.used[firms]
        y, x, z = (_stack(rows, firms, used) for rows in ([self.y], list(self.x.values()), list(self.z.values())))
        terms, instruments = np.fromiter(self.x, np.intp), np.fromiter(self.z, np.intp)
        return Equation(self.year, self.differenced, y[0], x, z, terms, instruments)


def _stack(rows: Sequence[np.ndarray], firms: slice, used: np.ndarray) -> np.ndarray:
    """Zero for the firms that the equation leaves out, so that they add nothing to any sum."""
    stacked, weight = np.empty((len(rows), len(used))), used.astype(float)
    for target, row in zip(stacked, rows, strict=True):
        np.multiply(row[firms], weight, out=target)
    return stacked


class Equations:
    """The terms are the model's own, then the constant of a system, then the year effects."""

    def __init__(self, panel: Panel, model: Model) -> None:
        self._model = model
        years, year_of_row = np.unique(panel.year, return_inverse=True)
        self._years: list[int] = years.tolist()
        self._width = int(panel.firm.max(initial=-1)) + 1
        self._cells = year_of_row, panel.firm
        self._levels: dict[Term, np.ndarray] = {}  # by column and year; zero where missing
        self._changes: dict[Term, np.ndarray] = {}
        known: dict[Term, np.ndarray] = {}
        needed = [(model.y, 0), *model.x, *model.iv]
        for name in {*model.gmm, *(name for name, _ in needed)}:
            table = np.full((len(years), self._width), np.nan)
            table[year_of_row, panel.firm] = panel[name]
            for i, year in enumerate(self._years):
                known[name, year] = ~np.isnan(table[i])
                self._levels[name, year] = np.where(known[name, year], table[i], 0)
                if (name, year - 1) in known:
                    change = table[i] - table[i - 1]
                    # A change in the last bits is rounding, and must not pass for variation.
                    self._changes[name, year] = np.where(abs(change) > 1e-14 * abs(table[i]), change, 0)

        nobody = np.zeros(self._width, dtype=bool)
        whole = {t: np.all([known.get((name, t - lag), nobody) for name, lag in needed], axis=0) for t in self._years}
        in_levels = {t: used for t, used in whole.items() if used.any()}
        in_changes = {t: used for t in in_levels if (used := whole[t] & whole.get(t - 1, nobody)).any()}
        sample = in_levels if model.system else in_changes
        self.differences = sum(int(used.sum()) for used in in_changes.values())
        self.nobs = sum(int(used.sum()) for used in sample.values())
        self.firms = int(np.any([nobody, *sample.values()], axis=0).sum())
        # The constant stands for the first year of a system. Differences lose the first year by themselves.
        self.effect_years = list(sample)[int(model.system) :] if model.year_effects else []
        self.terms = len(model.x) + model.system + len(self.effect_years)

        self._numbers: dict[Key, int] = {}
        self._plans = [self._plan(t, True, used) for t, used in in_changes.items()]
        self._plans += [self._plan(t, False, used) for t, used in in_levels.items() if model.system]
        self.instruments = len(self._numbers)
        # For each instrument, the variable in `gmm` that it is a lag of, if any.
        self.sources = [key[1] if key[0] == "gmm" else None for key in self._numbers]

    def batches(self) -> Iterator[list[Equation]]:
        """All the equations, for one batch of firms after another."""
        size = max(256, BATCH // sum(1 + len(plan.x) + len(plan.z) for plan in self._plans))
        for first in range(0, self._width, size):
            yield [plan.copy(slice(first, first + size)) for plan in self._plans]

    def residuals(self, beta: np.ndarray, *, differenced: bool) -> np.ndarray:
        """For each row of the panel, that of its equation in differences or in levels. NaN where it has none."""
        table = np.full((len(self._years), self._width), np.nan)
        for plan in self._plans:
            if plan.differenced == differenced:
                residuals = plan.y - sum(beta[term] * column for term, column in plan.x.items())
                table[self._years.index(plan.year), plan.used] = residuals[plan.used]
        return table[self._cells]

    def _plan(self, year: int, differenced: bool, used: np.ndarray) -> _Plan:
        model, values = self._model, self._changes if differenced else self._levels
        here = ("both", "differences" if differenced else "levels")
        x = {i: values[name, year - lag] for i, (name, lag) in enumerate(model.x)}
        z = self._lagged_instruments(year, differenced)
        if model.iv_in in here:
            z |= {("iv", name, lag): values[name, year - lag] for name, lag in model.iv}
        if not differenced:
            x[len(model.x)] = z["constant", 0] = np.broadcast_to(1.0, self._width)
        for dummy, sign in ((year, 1.0), (year - 1, -1.0))[: 1 + differenced]:
            if dummy in self.effect_years:
                column = np.broadcast_to(sign, self._width)
                x[len(model.x) + model.system + self.effect_years.index(dummy)] = column
                if model.years_in in here:
                    z["year", dummy] = column
        numbered = {self._numbers.setdefault(key, len(self._numbers)): column for key, column in z.items()}
        return _Plan(year, differenced, used, values[model.y, year], x, numbered)

    def _lagged_instruments(self, year: int, differenced: bool) -> dict[Key, np.ndarray]:
        """Lagged levels for a difference (Arellano and Bond), and one lagged change for a level (Blundell and Bond)."""
        found: dict[Key, np.ndarray] = {}
        for name, (first, last) in self._model.gmm.items():
            if differenced:
                lags = [year - t for t in self._years if year - t >= first and (last is None or year - t <= last)]
            else:
                lags = [max(first - 1, 0)]
            for lag in lags:
                column = (self._levels if differenced else self._changes).get((name, year - lag))
                if column is not None:
                    found["gmm", name, lag, differenced, None if self._model.collapse else year] = column
        return found
