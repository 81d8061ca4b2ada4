"""Tests of the instruments. Columns are net of controls and fixed effects, and the instruments are orthonormal."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import linalg, stats

from tradewake.analysis.estimators.hypothesis import HypothesisTest
from tradewake.analysis.estimators.regression.covariance import CovarianceEstimator
from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import compress, independent_columns, inverse_root

VALID = "the instruments agree"
EXOGENOUS = "the instrumented terms are exogenous"
WEAK_F = 10  # the usual rule of thumb for a first-stage F
SINGULAR = 1e-10  # of the moments' largest variance, below which one counts as zero


def _wald(moments: np.ndarray, cov: np.ndarray) -> float:
    """NaN where the clusters are too few for so many moments."""
    if np.linalg.matrix_rank(cov, rtol=SINGULAR) < len(cov):
        return math.nan if cov.any() or not moments.any() else math.inf
    return float(moments @ np.linalg.solve(cov, moments))


def first_stage_f(x: np.ndarray, z: np.ndarray, covariance: CovarianceEstimator, correction: float) -> np.ndarray:
    """For each endogenous term, F and the effective F of Montiel Olea and Pflueger.

    With several, F is Sanderson and Windmeijer's, of the part that the other terms leave, and there is no effective F.
    """
    found = []
    for j in range(x.shape[1]):
        others = np.delete(x, j, axis=1)
        own = x[:, j] - others @ least_squares(z.T @ x[:, j], z.T @ others).params
        slopes = z.T @ own
        cov = covariance.of_moments(z, own - z @ slopes) * correction
        effective = slopes @ slopes / np.trace(cov) if cov.any() else math.inf
        found.append([_wald(slopes, cov) / (z.shape[1] - others.shape[1]), math.nan if others.size else effective])
    return np.array(found).reshape(-1, 2)


def overidentification(
    y: np.ndarray, x: np.ndarray, z: np.ndarray, covariance: CovarianceEstimator
) -> list[HypothesisTest]:
    """Sargan's test, which takes errors to be independent and alike, and Hansen's, which does not."""
    spare = z.shape[1] - x.shape[1]
    if not spare:
        return [HypothesisTest.undefined(VALID, "there are no more instruments than endogenous terms")] * 2
    zx, zy = z.T @ x, z.T @ y
    residual = y - x @ least_squares(zy, zx).params
    sargan = HypothesisTest(VALID, float(y.size * np.sum((z.T @ residual) ** 2) / (residual @ residual)), spare)
    cov = covariance.of_moments(z, residual)
    if (root := weight_root(cov, covariance)) is None:
        return [sargan, HypothesisTest.undefined(VALID, "the clusters are too few for the instruments", spare)]
    efficient = least_squares(zy @ root, root.T @ zx).params
    return [sargan, HypothesisTest(VALID, _wald(zy - zx @ efficient, cov), spare)]


def weight_root(moment_cov: np.ndarray, covariance: CovarianceEstimator) -> np.ndarray | None:
    """The root of GMM's efficient weights, or None where the clusters are too few for so many moments."""
    root = inverse_root(moment_cov, SINGULAR, np.full(len(moment_cov), moment_cov.diagonal().max()))
    return root if root.shape[1] == len(root) < (covariance.fewest_clusters or np.inf) else None


def control_function(
    y: np.ndarray, x: np.ndarray, z: np.ndarray, covariance: CovarianceEstimator, controls: int
) -> HypothesisTest:
    """Wu and Hausman's regression of y on x and its first-stage residuals, with the estimates' kind of covariance."""
    count = x.shape[1]
    columns = np.column_stack([y, x, x - z @ (z.T @ x)])
    small = compress(columns)
    if not independent_columns(small[:, 1:], np.tile(np.linalg.norm(x, axis=0), 2)).all():
        return HypothesisTest.undefined(EXOGENOUS, "the instruments predict a term exactly")
    terms = controls + 2 * count
    if covariance.nobs <= covariance.absorbed + terms:
        return HypothesisTest.undefined(EXOGENOUS, "the rows are too few")
    fit = least_squares(small[:, 0], small[:, 1:])
    scale = np.linalg.norm(small[:, 1:] @ fit.loadings[:, count:], axis=0)  # so that no unit bears on the rank
    influence = columns[:, 1:] @ fit.loadings[:, count:] / scale
    cov = covariance.of_moments(influence, columns @ np.r_[1, -fit.params]) * covariance.correction(terms)
    if math.isnan(stat := _wald(fit.params[count:] / scale, cov)):
        return HypothesisTest.undefined(EXOGENOUS, "the clusters are too few for the terms")
    if (df := covariance.df(terms)) == np.inf:
        return HypothesisTest(EXOGENOUS, stat, count)
    return HypothesisTest(EXOGENOUS, stat / count, count, df_denom=int(df))


@dataclass(frozen=True)
class AndersonRubin:
    """At the true b, the instruments do not explain y - xb, however weak they are."""

    slopes: np.ndarray  # of y and of each x on the instruments: instruments by equations
    cov: np.ndarray  # of those, equation by equation
    df: float

    def _covariance(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        same = np.eye(len(self.slopes))
        return np.kron(left, same) @ self.cov @ np.kron(right, same).T

    def pvalue(self, values: np.ndarray) -> float:
        mix, count = np.r_[1, -values], len(self.slopes)
        stat = _wald(self.slopes @ mix, self._covariance(mix, mix))
        return float(stats.f.sf(stat / count, count, self.df) if self.df < np.inf else stats.chi2.sf(stat, count))

    def accepted(self, level: float) -> list[tuple[float, float]]:
        """For one endogenous term. The ends solve det(c V(b) - g(b) g(b)') = 0, a quadratic eigenvalue problem."""
        count = len(self.slopes)
        critical = count * stats.f.ppf(level, count, self.df) if self.df < np.inf else stats.chi2.ppf(level, count)
        size = np.linalg.norm(self.slopes, axis=0) + np.sqrt(np.diag(self.cov).reshape(2, -1).sum(axis=1))
        y, x = np.diag(1 / size)  # so that the variables' units cost no digits

        def term(left: np.ndarray, right: np.ndarray) -> np.ndarray:
            return critical * self._covariance(left, right) - np.outer(self.slopes @ left, self.slopes @ right)

        none, same = np.zeros((count, count)), np.eye(count)
        companion = np.block([[none, same], [-term(y, y), term(y, x) + term(x, y)]])
        roots = linalg.eigvals(companion, np.block([[same, none], [none, term(x, x)]]))
        ends = np.unique(roots[np.isfinite(roots) & (roots.imag == 0)].real) * size[0] / size[1]
        pieces = []
        for low, high in pairwise([-np.inf, *ends, np.inf]):
            inside = np.tan((np.arctan(low * size[1] / size[0]) + np.arctan(high * size[1] / size[0])) / 2)
            if not self.pvalue(np.array([inside * size[0] / size[1]])) < 1 - level:
                pieces.append((float(low), float(high)))
        return pieces
