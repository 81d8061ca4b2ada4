"""What every estimator returns. It reads like linearmodels' results."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import stats

from tradewake.core.errors import TradewakeError


class EstimationError(TradewakeError, ValueError):
    """The data cannot give this estimate."""


@dataclass(frozen=True)
class Results:
    params: pd.Series
    cov: pd.DataFrame
    nobs: int
    df: float  # of the t distribution behind intervals and p-values
    dropped: Mapping[str, int]  # rows left out, by reason
    warnings: tuple[str, ...] = ()

    @property
    def std_errors(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self.cov)), self.params.index, name="std_error")

    @property
    def pvalues(self) -> pd.Series:
        return pd.Series(2 * stats.t.sf(abs(self.params / self.std_errors), self.df), self.params.index, name="p_value")

    def conf_int(self, level: float = 0.95) -> pd.DataFrame:
        reach = stats.t.ppf((1 + level) / 2, self.df) * self.std_errors
        return pd.DataFrame({"lower": self.params - reach, "upper": self.params + reach})

    @property
    def summary(self) -> str:
        table = pd.concat([self.params.rename("estimate"), self.std_errors, self.pvalues, self.conf_int()], axis=1)
        left_out = [f"Left out: {rows:,} ({reason})" for reason, rows in self.dropped.items() if rows]
        return "\n".join([table.round(4).to_string(), f"Observations: {self.nobs:,}", *left_out, *self.warnings])


@dataclass(frozen=True)
class Regression(Results):
    r_squared: float = np.nan  # with the effects
    # Of the rows that were used, in the user's frame.
    positions: np.ndarray = field(default_factory=lambda: np.empty(0, int), repr=False, compare=False)
