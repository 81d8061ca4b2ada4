"""What `poisson` returns."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from tradewake.analysis.estimators.results import Aligned, Regression


@dataclass(frozen=True, kw_only=True, repr=False)
class PoissonResults(Regression):
    """A `Regression` by Poisson pseudo-maximum likelihood.

    `r_squared` is the squared correlation of the outcome and its fitted mean, and `within_r_squared` is NaN.
    `residuals` are the outcome less that mean.

    Attributes
    ----------
    fitted_values : numpy.ndarray
        The mean of each row of the data, in its order, with NaN where a row was not used.
    deviance : float
        In the outcome's unit, with weights that average 1.
    iterations : int
        The number of Newton steps. A solver that does not converge raises an error, and gives no results.

    Examples
    --------
    >>> import polars as pl
    >>> from tradewake.analysis.estimators import poisson
    >>> data = pl.DataFrame({"firm": list("aaabbbcc"), "x": [0, 1, 1, 0, 1, 1, 0, 1], "y": [1, 0, 4, 2, 5, 3, 0, 0]})
    >>> results = poisson(data, "y", "x", absorb="firm")
    >>> results.fitted_values.round(2).tolist(), results.dropped["only zeros in an effect"]
    ([1.0, 2.0, 2.0, 2.0, 4.0, 4.0, nan, nan], 2)
    """

    deviance: float
    iterations: int
    _fitted: Aligned | None = field(default=None, compare=False)

    @property
    def fitted_values(self) -> np.ndarray:
        if self._fitted is None:
            raise AttributeError("These results were kept without their rows, so they have no fitted values.")
        return self._fitted.expand()

    def without_residuals(self) -> Self:
        return replace(super().without_residuals(), _fitted=None)
