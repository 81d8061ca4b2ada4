"""What `production_function` returns, for one sample and by industry."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tradewake.analysis.estimators.production.roots import PLAUSIBLE
from tradewake.analysis.estimators.results import Aligned, EstimationError, Results, Summarised, summarise

PLAUSIBLE_RETURNS = (0.5, 1.5)


@dataclass(frozen=True, kw_only=True, repr=False)
class ProductionResults(Results):
    """`Results` whose `params` are the mean output elasticities.

    Attributes
    ----------
    method : str
    productivity : numpy.ndarray
        For each row of the data, log output less the inputs' contribution. It includes the ex-post shock.
    omega : numpy.ndarray
        Productivity without that shock. It is NaN for ols and wooldridge, which cannot tell the two apart.
    residuals : numpy.ndarray
        The ex-post shock; for ols and wooldridge, the residual of their equation.
    returns_to_scale : float
        The sum of the elasticities.
    is_plausible : bool
        Whether each elasticity is between 0 and 1.5, and their sum between 0.5 and 1.5.
    nobs_lagged : int
        The complete rows that have the year before, which are those of the second stage.
    draws : pandas.DataFrame
        The elasticities in each bootstrap draw that succeeded.
    failed_draws : int
    roots : pandas.DataFrame
        For acf and gnr, every root of the moment conditions that was found, with the chosen one first.
    unadjusted_std_errors : pandas.Series
        For ols and wooldridge, the homoskedastic standard errors.
    diagnostics : mapping
        The solver's sums of squares and its largest moment, as far as the method has them.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import production_function
    >>> l, k, noise = np.random.default_rng(0).normal(size=(3, 1000))
    >>> data = pl.DataFrame({"id": range(1000), "year": 2010, "l": l, "k": k, "y": 0.7 * l + 0.3 * k + noise / 10})
    >>> results = production_function(data, "ols", draws=0)
    >>> round(results.returns_to_scale, 1), results.productivity.shape
    (1.0, (1000,))
    """

    method: str
    nobs_lagged: int
    draws: pd.DataFrame
    failed_draws: int
    roots: pd.DataFrame
    unadjusted_std_errors: pd.Series
    diagnostics: Mapping[str, float]
    _productivity: Aligned
    _omega: Aligned

    @property
    def productivity(self) -> np.ndarray:
        return self._productivity.expand()

    @property
    def omega(self) -> np.ndarray:
        return self._omega.expand()

    @property
    def returns_to_scale(self) -> float:
        return float(self.params.sum())

    @property
    def is_plausible(self) -> bool:
        return not implausible(dict(self.params))


def implausible(elasticities: Mapping[str, float]) -> list[str]:
    """A sentence on what no technology would give."""
    if odd := [name for name, value in elasticities.items() if not 0 < value < PLAUSIBLE[1]]:
        return [f"The elasticity of {', '.join(odd)} is implausible: it is not between 0 and {PLAUSIBLE[1]}."]
    low, high = PLAUSIBLE_RETURNS
    if len(elasticities) > 1 and not low < sum(elasticities.values()) < high:
        return [f"The returns to scale are implausible: the elasticities' sum is not between {low} and {high}."]
    return []


@dataclass(frozen=True, repr=False)
class IndustryResults(Summarised):
    """`ProductionResults` for each value of `by`. Index it by one to get those.

    Attributes
    ----------
    industries : mapping of ProductionResults
    failed : mapping of str
        Why each of the other industries could not be estimated.
    params, std_errors : pandas.DataFrame
        A row for every industry, with NaN for those that failed.
    productivity, omega, residuals : numpy.ndarray
        For each row of the data, from its own industry's estimates.
    nobs, dropped, warnings, summary
        Over all industries.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import production_function
    >>> l, k, noise = np.random.default_rng(0).normal(size=(3, 502))
    >>> data = pl.DataFrame({"id": range(502), "year": 2010, "l": l, "k": k, "y": 0.7 * l + 0.3 * k + noise / 10})
    >>> data = data.with_columns(industry=pl.Series(["food"] * 500 + ["ships"] * 2))
    >>> results = production_function(data, "ols", by="industry", draws=0)
    >>> results.params["l"].round(1).to_dict(), list(results.failed)
    ({'food': 0.7, 'ships': nan}, ['ships'])
    """

    industries: Mapping[Any, ProductionResults]
    failed: Mapping[Any, str]
    dropped: Mapping[str, int]
    _labels: pd.Index

    def __getitem__(self, industry: Any) -> ProductionResults:
        if industry in self.failed:
            raise EstimationError(f"{self._labels.name} {industry} was not estimated. {self.failed[industry]}")
        return self.industries[industry]

    @property
    def params(self) -> pd.DataFrame:
        return self._table([result.params for result in self.industries.values()])

    @property
    def std_errors(self) -> pd.DataFrame:
        return self._table([result.std_errors for result in self.industries.values()])

    def conf_int(self, level: float = 0.95) -> pd.DataFrame:
        intervals = {label: result.conf_int(level) for label, result in self.industries.items()}
        return pd.concat(intervals, names=[self._labels.name, "term"])

    @property
    def nobs(self) -> int:
        return sum(result.nobs for result in self.industries.values())

    def _joined(self, name: str) -> np.ndarray:
        return Aligned.join([getattr(result, name) for result in self.industries.values()]).expand()

    @property
    def productivity(self) -> np.ndarray:
        return self._joined("_productivity")

    @property
    def omega(self) -> np.ndarray:
        return self._joined("_omega")

    @property
    def residuals(self) -> np.ndarray:
        return self._joined("_residuals")

    resids = residuals

    @property
    def warnings(self) -> tuple[str, ...]:
        by = self._labels.name
        return (
            *(f"{by} {label} was not estimated. {reason}" for label, reason in self.failed.items()),
            *(f"{by} {label}: {note}" for label, result in self.industries.items() for note in result.warnings),
        )

    @property
    def summary(self) -> str:
        table = pd.concat({"estimate": self.params, "std_error": self.std_errors}, axis=1)
        table["nobs", ""] = [self.industries[label].nobs if label in self.industries else 0 for label in self._labels]
        return summarise(table, self.nobs, self.dropped, self.warnings)

    def _table(self, rows: list[pd.Series]) -> pd.DataFrame:
        return pd.DataFrame(np.array(rows), list(self.industries), rows[0].index).reindex(self._labels)
