"""The algebra of GMM on a dynamic panel. Every sum is over firms i, with instruments Z, terms X and residuals e."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tradewake.analysis.estimators.dynamic_equations import Equation, Equations
from tradewake.analysis.estimators.hypothesis import HypothesisTest
from tradewake.analysis.estimators.regression.covariance import meat
from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import independent_columns
from tradewake.analysis.estimators.results import EstimationError

FirstWeights = Literal["full", "blocks", "identity"]
SINGULAR = 1e-13  # the share of the largest eigenvalue below which one is rounding


@dataclass(frozen=True)
class Products:
    zx: np.ndarray
    zy: np.ndarray
    zhz: np.ndarray
    xx: np.ndarray
    yy: float


@dataclass(frozen=True)
class Step:
    """The estimate under the weights W = root root'."""

    root: np.ndarray  # instruments by the number of independent ones
    influence: np.ndarray  # (X'Z W Z'X)^-1 X'Z W, which turns Z'y into beta
    bread: np.ndarray  # (X'Z W Z'X)^-1
    beta: np.ndarray
    moments: np.ndarray  # Z'e

    @property
    def criterion(self) -> float:
        return float(np.sum((self.moments @ self.root) ** 2))


def cross_products(equations: Equations, weights: FirstWeights) -> Products:
    m, k = equations.instruments, equations.terms
    zx, zy, zhz, xx, yy = np.zeros((m, k)), np.zeros(m), np.zeros((m, m)), np.zeros((k, k)), 0.0
    for batch in equations.batches():
        for i, one in enumerate(batch):
            zx[np.ix_(one.instruments, one.terms)] += one.z @ one.x.T
            zy[one.instruments] += one.z @ one.y
            xx[np.ix_(one.terms, one.terms)] += one.x @ one.x.T
            yy += one.y @ one.y
            for other in batch[: i + 1]:
                if h := _error_covariance(one, other, weights):
                    product = h * (one.z @ other.z.T)
                    zhz[np.ix_(one.instruments, other.instruments)] += product
                    if other is not one:
                        zhz[np.ix_(other.instruments, one.instruments)] += product.T
    return Products(zx, zy, zhz, xx, yy)


def _error_covariance(one: Equation, other: Equation, weights: FirstWeights) -> int:
    """An entry of H: the covariance of two equations' errors, were the shocks white noise and firm effects absent."""
    if weights == "identity":
        return int(one is other)
    if one.differenced and other.differenced:
        return {0: 2, 1: -1}.get(abs(one.year - other.year), 0)
    if one.differenced == other.differenced or weights == "blocks":
        return int(one is other)
    difference, level = (one, other) if one.differenced else (other, one)
    return {0: 1, 1: -1}.get(difference.year - level.year, 0)


def efficient_root(first: Step, moment_cov: np.ndarray) -> np.ndarray | None:
    """The root of the second step's weights, or None if the moments' covariance is singular."""
    # Judged against the first weights, or a moment that is fitted exactly would have its rounding scaled up.
    values, vectors = np.linalg.eigh(first.root.T @ moment_cov @ first.root)
    noise = np.finfo(float).eps * np.max(np.diag(moment_cov) @ first.root**2)
    return first.root @ vectors / np.sqrt(values) if values[0] > max(SINGULAR * values[-1], 10 * noise) else None


def solve(products: Products, root: np.ndarray) -> Step:
    """GMM is least squares on the weighted moments."""
    fitted = root.T @ products.zx
    scale = np.sqrt(np.diag(products.xx))
    strongest = np.max(np.linalg.norm(fitted, axis=0) / scale)
    if not independent_columns(fitted, strongest * scale, 1e-10).all():
        raise EstimationError("The instruments do not identify every term. Add instruments, or leave out terms.")
    inverse = least_squares(np.eye(len(fitted)), fitted).params.T
    influence = inverse @ root.T
    beta = influence @ products.zy
    beta += influence @ (products.zy - products.zx @ beta)  # wins back the digits that large means cost
    return Step(root, influence, inverse @ inverse.T, beta, products.zy - products.zx @ beta)


def _scores(batch: Sequence[Equation], beta: np.ndarray, instruments: int) -> np.ndarray:
    """Z_i'e_i, as instruments by firms."""
    scores = np.zeros((instruments, len(batch[0].y)))
    for one in batch:
        scores[one.instruments] += one.z * one.residuals(beta)
    return scores


def moment_covariance(equations: Equations, beta: np.ndarray) -> tuple[np.ndarray, float]:
    """The sum of Z_i'e_i e_i'Z_i, and that of the squared residuals in differences."""
    moment_cov, squares = np.zeros((equations.instruments, equations.instruments)), 0.0
    for batch in equations.batches():
        moment_cov += meat(_scores(batch, beta, equations.instruments).T)
        squares += sum(np.sum(one.residuals(beta) ** 2) for one in batch if one.differenced)
    return moment_cov, squares


def windmeijer(equations: Equations, first: Step, second: Step, first_cov: np.ndarray) -> np.ndarray:
    """The two-step covariance, allowing for weights that rest on the first step (Windmeijer 2005)."""
    pull = second.root @ (second.moments @ second.root)  # W Z'e
    # Column j is minus the derivative of the moments' covariance by beta_j, times the pull.
    slope = np.zeros((equations.instruments, equations.terms))
    for batch in equations.batches():
        scores = _scores(batch, first.beta, equations.instruments)
        pulled_scores, pulled_terms = pull @ scores, np.zeros((equations.terms, scores.shape[1]))
        for one in batch:
            slope[np.ix_(one.instruments, one.terms)] += one.z @ (one.x * pulled_scores).T
            pulled_terms[one.terms] += one.x * (pull[one.instruments] @ one.z)
        slope += scores @ pulled_terms.T
    shift = second.influence @ slope  # of the second estimate, for a change in the first
    return second.bread + shift @ second.bread + second.bread @ shift.T + shift @ first_cov @ shift.T


def autocorrelation(equations: Equations, step: Step, cov: np.ndarray, orders: Sequence[int]) -> list[HypothesisTest]:
    """Arellano and Bond's (1991) tests, from the products of differenced residuals e with their lags w."""
    total, squares = np.zeros(len(orders)), np.zeros(len(orders))
    wx, with_scores = np.zeros((len(orders), equations.terms)), np.zeros((len(orders), equations.instruments))
    for batch in equations.batches():
        differences = [one for one in batch if one.differenced]
        residuals = {one.year: one.residuals(step.beta) for one in differences}
        products = np.zeros((len(orders), len(batch[0].y)))  # w_i'e_i
        for i, order in enumerate(orders):
            for one in differences:
                if (lagged := residuals.get(one.year - order)) is not None:
                    products[i] += lagged * residuals[one.year]
                    wx[i, one.terms] += one.x @ lagged
        total += products.sum(axis=1)
        squares += (products**2).sum(axis=1)
        with_scores += products @ _scores(batch, step.beta, equations.instruments).T

    tests = []
    for i, order in enumerate(orders):
        null = f"no autocorrelation of order {order} in the differenced errors"
        variance = squares[i] - 2 * wx[i] @ step.influence @ with_scores[i] + wx[i] @ cov @ wx[i]
        if not squares[i]:
            tests.append(HypothesisTest.undefined(null, f"no firm has a differenced residual and its lag {order}"))
        elif variance <= 0:
            tests.append(HypothesisTest.undefined(null, "its estimated variance is not positive"))
        else:
            tests.append(HypothesisTest(null, float(total[i] / np.sqrt(variance))))
    return tests
