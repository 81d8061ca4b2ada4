"""Olley and Pakes (1996), and Levinsohn and Petrin (2003), which differs only in its proxy."""

from collections.abc import Callable
from math import comb

import numpy as np
from scipy import optimize

from tradewake.analysis.estimators.production.fit import MethodFit
from tradewake.analysis.estimators.production.motion import LawOfMotion
from tradewake.analysis.estimators.production.polynomial import basis, require_variation, residual, whiten
from tradewake.analysis.estimators.production.roots import derivative, spread_out
from tradewake.analysis.estimators.production.sample import Sample
from tradewake.analysis.estimators.production.specification import Specification
from tradewake.analysis.estimators.production.survival import survival_probability
from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import compress
from tradewake.analysis.estimators.results import EstimationError


def olley_pakes(sample: Sample, spec: Specification, full: MethodFit | None) -> MethodFit:
    proxies = (*spec.state, spec.proxy)
    sample.require(len(spec.free) + comb(len(proxies) + spec.degree, spec.degree))
    sample.require(len(spec.state) + spec.markov_degree + 1, lagged=True)
    y, free, state = sample[spec.output], sample.matrix(spec.free), sample.matrix(spec.state)
    whiten(sample.matrix(spec.inputs), spec.inputs)  # refuses collinear inputs by name

    controls = basis(sample.matrix(proxies), proxies, spec.degree)
    net_y, net_free = residual(y, controls), residual(free, controls)
    require_variation(free, net_free, spec.free, f"the polynomial in {', '.join(proxies)}")
    whiten(net_free, spec.free)  # refuses those that are collinear given the polynomial
    small = compress(np.vstack([net_free.T, net_y]).T)
    beta_free = least_squares(small[:, -1], small[:, :-1]).params
    epsilon = net_y - net_free @ beta_free
    phi = y - free @ beta_free - epsilon

    shock = epsilon[sample.later]
    survival = survival_probability(sample, spec, proxies)
    motion = LawOfMotion(sample, phi, state, spec.state, shock[:, None], spec.markov_degree, survival)

    def squares(shift: np.ndarray) -> float:
        """The mean of (xi + epsilon)^2, less that of epsilon^2, which no elasticity changes."""
        variance, (covariance,) = motion.innovation(shift)
        return float(variance + 2 * covariance / motion.unit)

    if full is not None and full.solution is not None:
        starts = [full.solution]
    else:
        starts = [motion.shift(start) for start in (motion.least_squares, *spread_out(len(spec.state), 8))]
    shift = _minimum(squares, starts)
    beta_state = motion.coefficients(shift)
    omega = phi - state @ beta_state
    return MethodFit(
        np.r_[beta_free, beta_state],
        productivity=omega + epsilon,
        residuals=epsilon,
        omega=omega,
        solution=shift,
        diagnostics={"sum_of_squares": squares(shift) * motion.unit**2 * len(shock) + shock @ shock},
    )


def _minimum(objective: Callable[[np.ndarray], float], starts: list[np.ndarray]) -> np.ndarray:
    """The lowest point reached, if the objective curves up there and a Newton step is below 1e-5."""

    def gradient(point: np.ndarray) -> np.ndarray:
        return derivative(objective, point)

    searches = [optimize.minimize(objective, start, jac=gradient, method="BFGS", tol=1e-8) for start in starts]
    best = min(searches, key=lambda search: np.nan_to_num(search.fun, nan=np.inf)).x
    curvature = derivative(gradient, best, step=1e-3)
    if np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature)[0] > 1e-6:
        step = np.linalg.solve(curvature, gradient(best))
        if abs(step).max() < 1e-5:
            return best - step
    raise EstimationError(
        "The second stage did not converge to a minimum: the state inputs may change too little from year to year."
    )
