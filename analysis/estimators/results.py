"""What every estimator returns. It reads like linearmodels' results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy import stats

from tradewake.core.errors import TradewakeError


class EstimationError(TradewakeError, ValueError):
    """The data cannot give this estimate. The message says why, and what to change.

    Examples
    --------
    >>> import polars as pl
    >>> from tradewake.analysis.estimators import EstimationError, fixed_effects
    >>> try:
    ...     fixed_effects(pl.DataFrame({"y": [1, 2, 4]}), "y", "tariff")
    ... except EstimationError as error:
    ...     print(error)
    The data have no column tariff.
    """


@dataclass(frozen=True)
class Aligned:
    """Numbers for some rows of a user's frame. They are kept for those alone, which may be a small part of it."""

    values: np.ndarray
    positions: np.ndarray
    height: int

    def expand(self) -> np.ndarray:
        """For each row of the frame, with NaN for the others."""
        expanded = np.full(self.height, np.nan)
        expanded[self.positions] = self.values
        return expanded

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        values, positions = (
            np.concatenate([getattr(part, name) for part in parts]) for name in ("values", "positions")
        )
        return cls(values, positions, parts[0].height)


class Summarised:
    """At a prompt, a result shows its summary."""

    @property
    def summary(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>\n{self.summary}"


def summarise(table: pd.DataFrame, nobs: int, dropped: Mapping[str, int], warnings: Sequence[str]) -> str:
    """Four decimals, or four digits where those would show too little of a number."""

    def shown(number: float) -> str:
        return f"{number:.3e}" if 0 < abs(number) < 1e-4 or abs(number) >= 1e9 else f"{number:.4f}"

    left_out = [f"Left out: {rows:,} ({reason})" for reason, rows in dropped.items() if rows]
    return "\n".join([table.to_string(float_format=shown), f"Observations: {nobs:,}", *left_out, *warnings])


@dataclass(frozen=True, repr=False)
class Results(Summarised):
    """Estimates with their covariance. Each estimator's results have all of this, and more of their own.

    Attributes
    ----------
    params : pandas.Series
        The estimates, by term.
    cov : pandas.DataFrame
        Their covariance matrix.
    std_errors, pvalues : pandas.Series
        Standard errors, and two-sided p-values for a coefficient of 0.
    nobs : int
        The number of observations used.
    df : float
        The degrees of freedom of the t distribution behind intervals and p-values. Infinity means the normal.
    dropped : mapping
        The number of rows left out, by reason.
    warnings : tuple of str
        Reasons to doubt the estimates.
    residuals : numpy.ndarray
        One for each row of the data, in its order and in the outcome's unit, with NaN where a row was not used.
        `resids` is the same.
    summary : str
        The table of estimates, with the counts and the warnings.

    Examples
    --------
    >>> import polars as pl
    >>> from tradewake.analysis.estimators import fixed_effects
    >>> data = pl.DataFrame({"x": [0, 1, 2, None, 3], "y": [1, 2, 5, 9, 6]})
    >>> results = fixed_effects(data, "y", "x")
    >>> results.params.round(2).to_dict()
    {'x': 1.8, 'constant': 0.8}
    >>> results.residuals.round(2).tolist()
    [0.2, -0.6, 0.6, nan, -0.2]
    """

    params: pd.Series
    cov: pd.DataFrame
    nobs: int
    df: float
    dropped: Mapping[str, int]
    warnings: tuple[str, ...] = ()
    _residuals: Aligned | None = field(default=None, kw_only=True, compare=False)

    @property
    def std_errors(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self.cov)), self.params.index, name="std_error")

    @property
    def pvalues(self) -> pd.Series:
        return pd.Series(2 * stats.t.sf(abs(self.params / self.std_errors), self.df), self.params.index, name="p_value")

    def conf_int(self, level: float = 0.95) -> pd.DataFrame:
        """Confidence intervals by term, in the columns `lower` and `upper`."""
        half_width = stats.t.ppf((1 + level) / 2, self.df) * self.std_errors
        return pd.DataFrame({"lower": self.params - half_width, "upper": self.params + half_width})

    @property
    def residuals(self) -> np.ndarray:
        if self._residuals is None:
            raise AttributeError("These results are of no single regression on rows, so they have no residuals.")
        return self._residuals.expand()

    @property
    def resids(self) -> np.ndarray:
        return self.residuals

    def without_residuals(self) -> Self:
        """For keeping many results of large samples."""
        return replace(self, _residuals=None)

    @property
    def summary(self) -> str:
        table = pd.concat(
            [self.params.rename("estimate"), self.std_errors, self.pvalues.round(4), self.conf_int()], axis=1
        )
        return summarise(table, self.nobs, self.dropped, self.warnings)


@dataclass(frozen=True, repr=False)
class Regression(Results):
    """A linear regression's `Results`.

    Attributes
    ----------
    r_squared : float
        With the fixed effects among the regressors.
    within_r_squared : float
        Of the variation that the fixed effects leave.
    positions : numpy.ndarray
        The places in the data of the rows that were used.

    Examples
    --------
    >>> import polars as pl
    >>> from tradewake.analysis.estimators import fixed_effects
    >>> data = pl.DataFrame({"firm": list("aaabbbc"), "x": [0, 1, 2, 0, 1, 2, 0], "y": [0, 2, 2, 7, 7, 9, 4]})
    >>> results = fixed_effects(data, "y", "x", absorb="firm")
    >>> round(results.r_squared, 2), round(results.within_r_squared, 2), results.positions.tolist()
    (0.98, 0.75, [0, 1, 2, 3, 4, 5])
    """

    r_squared: float = np.nan
    positions: np.ndarray = field(default_factory=lambda: np.empty(0, int), compare=False)
    within_r_squared: float = np.nan

    def in_order(self, terms: Sequence[str]) -> Self:
        """With those of `terms` that it has, in their order."""
        order = [term for term in dict.fromkeys(terms) if term in self.params.index]
        if order == list(self.params.index):
            return self
        return replace(self, params=self.params[order], cov=self.cov.loc[order, order])
