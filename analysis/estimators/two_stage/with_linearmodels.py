"""What linearmodels computes: LIML, two-step GMM and the Wu-Hausman test.

These depend on the rows only through their cross-products. So it gets the few rows that the core has compressed the
absorbed data to, and takes no longer for a nation than for a textbook's table. Standard errors come from the core,
which knows how many parameters were absorbed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tradewake.analysis.estimators.hypothesis import HypothesisTest
from tradewake.analysis.estimators.regression.design import Design
from tradewake.analysis.estimators.regression.least_squares import LinearFit, least_squares
from tradewake.analysis.estimators.regression.rank import independent_columns
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.two_stage.diagnostics import EXOGENOUS, weight_root


@dataclass(frozen=True)
class Equation:
    """Compressed rows. The terms are the endogenous ones and then the exogenous, and the instruments likewise."""

    y: np.ndarray
    endogenous: np.ndarray
    excluded: np.ndarray
    exogenous: np.ndarray

    @property
    def x(self) -> np.ndarray:
        return np.hstack([self.endogenous, self.exogenous])

    @property
    def z(self) -> np.ndarray:
        return np.hstack([self.excluded, self.exogenous])

    def fit(self, estimator: str, **options: Any) -> tuple[Any, np.ndarray]:
        """linearmodels' results, and the coefficients in our order and units."""
        from linearmodels import iv

        def prepared(columns: np.ndarray) -> np.ndarray | None:
            # Its checks of rank depend on units. With each row's negative, no column can pass for a constant.
            return np.vstack([columns, -columns]) / np.linalg.norm(columns, axis=0) if columns.size else None

        parts = (self.y[:, None], self.exogenous, self.endogenous, self.excluded)
        results = getattr(iv, estimator)(*map(prepared, parts)).fit(cov_type="unadjusted", **options)
        params = np.roll(results.params.to_numpy(), self.endogenous.shape[1])
        return results, params * np.linalg.norm(self.y) / np.linalg.norm(self.x, axis=0)


def _equation(
    design: Design, y: str, x: Sequence[str], instruments: Sequence[str], controls: Sequence[str]
) -> Equation:
    if not design.independent([y], [*controls, *x, *instruments]):
        raise EstimationError(f'The terms and instruments fit {y} exactly. Use method="2sls".')
    parts = (design.compressed(names) for names in (x, instruments, [*controls, *design.constant]))
    return Equation(design.compressed([y])[:, 0], *parts)


def liml(
    design: Design, y: str, x: Sequence[str], instruments: Sequence[str], controls: Sequence[str]
) -> tuple[LinearFit, float]:
    """The fit, and its kappa. The sandwich has the k-class bread around the scores of 2SLS, as in Stata's ivregress."""
    equation = _equation(design, y, x, instruments, controls)
    results, params = equation.fit("IVLIML")
    loadings = least_squares(equation.y, equation.x, equation.z).loadings
    influence, scale = equation.z @ loadings, np.linalg.norm(equation.x, axis=0)
    units = np.outer(scale, scale)
    fitted = np.linalg.inv(influence.T @ influence * units)  # X'PX, free of units
    bread = np.linalg.inv((1 - results.kappa) * equation.x.T @ equation.x / units + results.kappa * fitted)
    # With homoskedastic errors, the covariance must come out as their variance times the bread itself.
    turn = fitted @ bread if design.covariance.robust else np.linalg.cholesky(fitted) @ np.linalg.cholesky(bread).T
    return LinearFit(params, loadings * scale @ turn / scale), float(results.kappa)


def gmm(design: Design, y: str, x: Sequence[str], instruments: Sequence[str], controls: Sequence[str]) -> LinearFit:
    """Two steps, with the weights that are efficient under the design's kind of covariance."""
    equation, exogenous = _equation(design, y, x, instruments, controls), [*controls, *design.constant]
    first = least_squares(equation.y, equation.x, equation.z)
    residuals = design.combine([y, *x, *exogenous], np.r_[1, -first.params])
    orthonormal = np.linalg.inv(np.linalg.qr(equation.z, mode="r"))
    moment_cov = design.covariance.of_moments(design.combine([*instruments, *exogenous], orthonormal), residuals)
    if (root := weight_root(moment_cov / moment_cov.diagonal().max(), design.covariance)) is None:
        raise EstimationError(
            f"GMM has no efficient weights for {len(moment_cov)} instruments and controls: the clusters are too few, "
            'or a control singles out one of them. Absorb such controls, or use method="2sls".'
        )
    root = orthonormal @ root
    theirs = np.roll(root * np.linalg.norm(equation.z, axis=0)[:, None], len(exogenous), axis=0)
    _, params = equation.fit("IVGMM", iter_limit=1, initial_weight=theirs @ theirs.T)
    y_moments, x_moments = ((equation.z @ root).T @ columns for columns in (equation.y, equation.x))
    return LinearFit(params, root @ x_moments @ least_squares(y_moments, x_moments).loadings)


def wu_hausman(equation: Equation, df_resid: int) -> HypothesisTest:
    """`df_resid` is that of least squares on the true rows, with the fixed effects counted."""
    count = equation.endogenous.shape[1]
    columns = np.column_stack([equation.excluded, equation.endogenous, equation.y])
    if df_resid <= count or not independent_columns(columns, np.linalg.norm(columns, axis=0)).all():
        return HypothesisTest.undefined(EXOGENOUS, "the instruments predict a term or the outcome exactly")
    test = equation.fit("IV2SLS")[0].wu_hausman()
    return HypothesisTest(EXOGENOUS, test.stat * (df_resid - count) / test.df_denom, count, df_denom=df_resid - count)
