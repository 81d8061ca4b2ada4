"""What `shift_share_iv` returns."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import polars as pl
from scipy import stats

from tradewake.analysis.estimators.hypothesis import HypothesisTest
from tradewake.analysis.estimators.results import Results


@dataclass(frozen=True, kw_only=True, repr=False)
class ShiftShareResults(Results):
    """`Results` whose `std_errors`, `pvalues` and `conf_int()` are exposure-robust.

    Attributes
    ----------
    conventional_errors : pandas.Series
        Standard errors that ignore shared exposure: homoskedastic, robust and, with `cluster`, clustered.
    first_stage_f : float
        It is exposure-robust too, and NaN without an instrument.
    effective_shocks, effective_clusters : float
        The inverse Herfindahl index of exposure, by sector and by sector cluster. It describes the raw shares.
    identifying_shocks : float
        The effective number of independent shocks in what the controls leave of the instrument. Judge by this one.
    sectors : polars.DataFrame
        The shock-level data, with each sector's Rotemberg weight.
    scores : numpy.ndarray
        At a coefficient `step` above the estimate, the clusters' scores are ``scores @ [1, -step]``.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import shift_share_iv
    >>> rng = np.random.default_rng(0)
    >>> shares, shocks = rng.dirichlet(np.full(80, 0.05), 900), rng.normal(size=80)
    >>> data = pl.DataFrame({"x": shares @ shocks, "y": 2 * shares @ shocks + rng.normal(0, 0.1, 900)})
    >>> results = shift_share_iv(data, "y", "x", shares=shares)
    >>> [(low, high)] = results.null_imposed_interval(0.99)
    >>> print(low < 2 < high, round(results.sectors["rotemberg_weight"].sum(), 6))
    True 1.0
    """

    conventional_errors: pd.Series
    first_stage_f: float
    effective_shocks: float
    effective_clusters: float
    identifying_shocks: float
    sectors: pl.DataFrame
    scores: np.ndarray

    def null_imposed_test(self, value: float = 0) -> HypothesisTest:
        """AKM0: the standard error comes from the residuals that `value` leaves. A weak instrument does no harm."""
        step = value - self.params.iloc[0]
        return HypothesisTest(f"the coefficient is {value:g}", float(-step / np.linalg.norm(self.scores @ [1, -step])))

    def null_imposed_interval(self, level: float = 0.95) -> list[tuple[float, float]]:
        """The values that `null_imposed_test` accepts: one interval or, if the shocks say little, two rays or all."""
        (at_estimate, cross), (_, slope) = self.scores.T @ self.scores
        # The steps with curvature * step² + 2 * cross * step - at_estimate <= 0.
        curvature = stats.norm.ppf((1 + level) / 2) ** -2 - slope
        discriminant = cross**2 + curvature * at_estimate
        if discriminant <= 0:
            return [(-math.inf, math.inf)]
        steps = (-cross + np.array([-1, 1]) * math.sqrt(discriminant)) / curvature
        low, high = sorted((self.params.iloc[0] + steps).tolist())
        return [(low, high)] if curvature > 0 else [(-math.inf, low), (high, math.inf)]

    @property
    def summary(self) -> str:
        accepted = " and ".join(f"{low:.4f} to {high:.4f}" for low, high in self.null_imposed_interval())
        errors = ", ".join(f"{kind} {error:.4f}" for kind, error in self.conventional_errors.items())
        lines = [
            super().summary,
            f"Null-imposed 95% interval: {accepted}",
            f"Standard errors that ignore shared exposure: {errors}",
            f"Effective number of shocks that identify the estimate: {self.identifying_shocks:,.1f}",
            f"By the raw shares alone: {self.effective_shocks:,.1f} shocks, {self.effective_clusters:,.1f} clusters",
        ]
        if not math.isnan(self.first_stage_f):
            lines.append(f"First-stage F: {self.first_stage_f:,.1f}")
        return "\n".join(lines)
