"""One slope with one fixed effect, from sums that SQL has taken over more rows than memory holds."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from tradewake.analysis.estimators.regression.covariance import (
    absorbed_parameters,
    degrees_of_freedom,
    small_sample_factor,
)
from tradewake.analysis.estimators.regression.design import BEYOND
from tradewake.analysis.estimators.results import EstimationError, Regression


@dataclass(frozen=True)
class SlopeSums:
    """`xx`, `xy` and `yy` are sums of products of deviations from the means of the fixed effect's `levels`."""

    nobs: int
    levels: int
    xx: float
    xy: float
    yy: float
    total: float  # the outcome's sum of squares about its overall mean
    rounding: tuple[float, float]  # what rounding alone can leave of `xx` and of `yy`

    def slope(self, term: str) -> float:
        if self.nobs <= self.levels + 1 or self.xx <= self.rounding[0] or self.yy <= self.rounding[1]:
            raise EstimationError(f"In {self.nobs:,} usable rows, {term} or the outcome does not vary {BEYOND}.")
        return self.xy / self.xx

    def results(
        self,
        term: str,
        meat: float,
        dropped: Mapping[str, int],
        clusters: int | None = None,
        *,
        is_nested: bool = False,
    ) -> Regression:
        """`meat` sums the squared scores, by row or by cluster. `is_nested` says that no level spans two clusters."""
        slope = self.slope(term)
        if clusters is not None and clusters < 2:
            raise EstimationError(
                f"{self.nobs:,} usable rows in one cluster are too few for clustered standard errors."
            )
        counts = self.nobs, 1 + absorbed_parameters([(self.levels, is_nested)]), clusters
        squares = self.yy - slope * self.xy
        return Regression(
            pd.Series({term: slope}, name="estimate"),
            pd.DataFrame(small_sample_factor(*counts) * meat / self.xx**2, [term], [term]),
            self.nobs,
            degrees_of_freedom(*counts),
            dropped,
            r_squared=float(1 - squares / self.total),
            within_r_squared=float(1 - squares / self.yy),
        )
