"""Gandhi, Navarro and Rivers (2020): gross output, with the flexible input's elasticity taken from its share."""

import numpy as np

from tradewake.analysis.estimators.production.fit import MethodFit
from tradewake.analysis.estimators.production.motion import LawOfMotion
from tradewake.analysis.estimators.production.polynomial import exponents, mean_slopes, monomials, whiten
from tradewake.analysis.estimators.production.roots import STARTS, follow, imbalance, solve, spread_out
from tradewake.analysis.estimators.production.sample import Sample
from tradewake.analysis.estimators.production.share_regression import share_regression
from tradewake.analysis.estimators.production.specification import Specification
from tradewake.analysis.estimators.results import EstimationError


def gnr(sample: Sample, spec: Specification, full: MethodFit | None) -> MethodFit:
    count = len(spec.inputs)  # the predetermined inputs; the flexible one comes after them
    share_powers, rest_powers = _share_powers(spec), exponents(count, max(spec.degree, 1))
    sample.require(len(share_powers))
    sample.require(len(rest_powers) + spec.markov_degree, lagged=True)
    y, share, x = sample[spec.output], sample[str(spec.share)], sample.matrix(spec.terms)
    if np.median(share) >= 0:
        raise EstimationError(f"{spec.share} must be the log of a share of revenue, but most values are not negative.")
    whiten(x, spec.terms)  # refuses collinear inputs by name
    scale = x.std(axis=0)
    standard, origin = (x - x.mean(axis=0)) / scale, -x.mean(axis=0, keepdims=True) / scale

    terms = monomials(standard, share_powers)
    if spec.degree:
        whiten(terms[:, 1:], _names(share_powers[1:], spec.terms))
    gamma = share_regression(share, terms)
    epsilon = np.log(terms @ gamma) - share
    expected_shock = np.exp(epsilon).mean()
    gamma = gamma / expected_shock

    # Integrating the elasticity over the flexible input gives f, but for a function of the other inputs: the rest.
    integral = gamma * scale[-1] / (share_powers[:, -1] + 1)
    phi = y - epsilon - terms @ integral * standard[:, -1]
    rest = monomials(standard[:, :-1], rest_powers)
    names = _names(rest_powers[1:], spec.inputs)
    instruments, _ = whiten(rest[sample.later, 1:], names)
    motion = LawOfMotion(sample, phi, rest[:, 1:], names, instruments, spec.markov_degree)
    integral_slopes = mean_slopes(terms * standard[:, -1:], share_powers)[:-1] @ integral
    rest_slopes = mean_slopes(rest, rest_powers)[:, 1:]

    def elasticities(shift: np.ndarray) -> np.ndarray:
        return (integral_slopes + rest_slopes @ motion.coefficients(shift)) / scale[:-1]

    if full is not None:
        roots = follow(motion, full, elasticities)
    else:
        # Each start has the curvature of least squares, and linear terms that give the chosen mean elasticities.
        means = [*spread_out(count, STARTS * count), *([np.array(spec.start)] if spec.start else [])]
        gaps = (np.array(means) - elasticities(np.zeros(len(names)))) * scale[:-1]
        starts = motion.least_squares + np.pad(gaps, ((0, 0), (0, len(names) - count)))
        roots = solve(motion, map(motion.shift, starts), elasticities, spec.start)

    alpha = motion.coefficients(roots[0])
    # As with Cobb-Douglas, f has no constant: it is zero where all log inputs are.
    constant = monomials(origin, share_powers) @ integral * origin[0, -1]
    constant += monomials(origin[:, :-1], rest_powers)[:, 1:] @ alpha
    omega = phi - rest[:, 1:] @ alpha + constant
    found = np.array([[*elasticities(root), terms.mean(axis=0) @ gamma] for root in roots])
    return MethodFit(
        found[0],
        productivity=omega + epsilon,
        residuals=epsilon,
        omega=omega,
        solution=roots[0],
        roots=found,
        diagnostics={
            "share_sum_of_squares": epsilon @ epsilon,
            "expected_shock": expected_shock,
            "largest_moment": imbalance(motion, roots[0]),
        },
        warnings=_outlying_shares(epsilon, spec),
    )


def _share_powers(spec: Specification) -> np.ndarray:
    powers = exponents(len(spec.terms), spec.degree)
    if spec.degree != 2 or not spec.triple_term:
        return powers
    cubic = exponents(len(spec.terms), 3)[len(powers) :]
    return np.r_[powers, cubic[cubic.max(axis=1) == 1]]


def _names(powers: np.ndarray, names: tuple[str, ...]) -> list[str]:
    return ["*".join(np.repeat(names, power)) for power in powers]


def _outlying_shares(epsilon: np.ndarray, spec: Specification) -> tuple[str, ...]:
    """The flexible elasticity is divided by the mean of exp(epsilon), which a few tiny shares can dominate."""
    shocks = np.exp(epsilon)
    cut = 1 - shocks[epsilon <= np.quantile(epsilon, 0.99)].mean() / shocks.mean()
    if cut < 0.1:
        return ()
    return (
        f"The 1% of rows with the most unexpectedly low {spec.share} cut the elasticity of {spec.proxy} by {cut:.0%}, "
        "and so move the others. Check those rows for errors.",
    )
