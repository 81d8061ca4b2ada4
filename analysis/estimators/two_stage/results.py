"""What `two_stage` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from tradewake.analysis.estimators.hypothesis import HypothesisTest
from tradewake.analysis.estimators.results import EstimationError, Regression, Results
from tradewake.analysis.estimators.two_stage import with_linearmodels
from tradewake.analysis.estimators.two_stage.diagnostics import AndersonRubin


@dataclass(frozen=True, kw_only=True, repr=False)
class TwoStage(Regression):
    """A `Regression` by instrumental variables, with its other stages and its tests, all on the same rows.

    Attributes
    ----------
    method : str
        "2sls", "liml" or "gmm"; "ols" without instruments.
    kappa : float
        That of LIML, and otherwise NaN.
    least_squares : Regression
        The same equation by OLS.
    first_stage : mapping of Regression
        By endogenous term. It is empty without instruments.
    reduced_form : Regression or None
        The outcome on the instruments.
    first_stage_f : pandas.Series
        By endogenous term, with the estimates' kind of covariance. With several terms it is Sanderson and Windmeijer's
        conditional F.
    effective_f : float
        Montiel Olea and Pflueger's F. It is NaN unless there is one endogenous term.
    sargan, hansen : HypothesisTest
        The tests of overidentifying restrictions. Only Hansen's allows for heteroskedasticity and clusters.
    wu_hausman, robust_wu_hausman : HypothesisTest
        The tests that the instrumented terms are exogenous. Only the second allows for heteroskedasticity and clusters.
    partialled : pandas.DataFrame
        The outcome, the endogenous terms and the instruments, net of controls and fixed effects, by `positions`.
    robust_test : AndersonRubin or None
        What `anderson_rubin` and `anderson_rubin_pvalue` are computed from.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import two_stage
    >>> z1, z2, u, v = np.random.default_rng(0).normal(size=(4, 2000))
    >>> data = pl.DataFrame({"z1": z1, "z2": z2, "x": z1 + z2 + u + v, "y": 3 * (z1 + z2 + u + v) + u})
    >>> results = two_stage(data, "y", "x", ["z1", "z2"], method="liml")
    >>> [(low, high)] = results.anderson_rubin(0.99)
    >>> print(2.9 < low < 3 < high < 3.1, results.hansen.df, results.first_stage["x"].params["z1"].round())
    True 1 1.0
    """

    method: str
    kappa: float
    least_squares: Regression
    first_stage: Mapping[str, Regression]
    reduced_form: Regression | None
    first_stage_f: pd.Series
    sargan: HypothesisTest
    hansen: HypothesisTest
    robust_wu_hausman: HypothesisTest
    partialled: pd.DataFrame
    effective_f: float = np.nan
    robust_test: AndersonRubin | None = None
    _equation: with_linearmodels.Equation | None = None
    _df_resid: int = 0

    @cached_property
    def wu_hausman(self) -> HypothesisTest:
        if self._equation is None:
            return self.robust_wu_hausman  # undefined, with the reason
        return with_linearmodels.wu_hausman(self._equation, self._df_resid)

    def without_residuals(self) -> Self:
        return replace(
            super().without_residuals(),
            least_squares=self.least_squares.without_residuals(),
            first_stage={term: stage.without_residuals() for term, stage in self.first_stage.items()},
            reduced_form=self.reduced_form and self.reduced_form.without_residuals(),
        )

    def _robust(self) -> AndersonRubin:
        if self.robust_test is None:
            raise EstimationError("An Anderson-Rubin test needs instruments.")
        return self.robust_test

    def anderson_rubin(self, level: float = 0.95) -> list[tuple[float, float]]:
        """The values that the test accepts. Weak instruments leave these intervals unbounded; invalid ones, empty."""
        if len(self.first_stage) > 1:
            raise EstimationError("Intervals need one endogenous term. For several, use `anderson_rubin_pvalue`.")
        return self._robust().accepted(level)

    def anderson_rubin_pvalue(self, *values: float) -> float:
        """Of the null that the endogenous terms have these coefficients."""
        test = self._robust()
        if len(values) != len(self.first_stage):
            raise EstimationError(f"Give a value for each of {', '.join(self.first_stage)}.")
        return test.pvalue(np.array(values, float))

    def sum_of(self, *terms: str) -> Results:
        """The sum of some coefficients, with its standard error and p-value."""
        name, names = [" + ".join(terms)], list(terms)
        cov = pd.DataFrame(self.cov.loc[names, names].to_numpy().sum(), name, name)
        return Results(pd.Series(self.params[names].sum(), name), cov, self.nobs, self.df, self.dropped)

    @property
    def summary(self) -> str:
        lines = [f"First-stage F of {term}: {stat:.2f}" for term, stat in self.first_stage_f.items()]
        if len(self.first_stage) == 1:
            lines.append(f"Anderson-Rubin 95% set: {in_words(self.anderson_rubin())}")
        if not self.sargan.reason:
            lines += [f"Sargan: {self.sargan}", f"Hansen: {self.hansen}"]
        if self.first_stage:
            lines.append(f"Wu-Hausman, with these standard errors: {self.robust_wu_hausman}")
        return "\n".join([super().summary, *lines])


def in_words(intervals: list[tuple[float, float]]) -> str:
    return " and ".join(f"[{low:.3f}, {high:.3f}]" for low, high in intervals).replace("inf", "∞") or "empty"
