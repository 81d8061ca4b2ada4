"""Gandhi, Navarro and Rivers (2020): gross output, with the flexible input's elasticity taken from its share."""

from collections.abc import Callable

import numpy as np

from tradewake.analysis.estimators.production.firm_effects import UNIT_ROOT, signs_of_firm_effects, system_gmm
from tradewake.analysis.estimators.production.fit import MethodFit
from tradewake.analysis.estimators.production.motion import LawOfMotion
from tradewake.analysis.estimators.production.polynomial import exponents, mean_slopes, monomials, whiten
from tradewake.analysis.estimators.production.roots import STARTS, follow, imbalance, solve, spread_out
from tradewake.analysis.estimators.production.sample import Sample
from tradewake.analysis.estimators.production.share_regression import share_regression
from tradewake.analysis.estimators.production.specification import Specification
from tradewake.analysis.estimators.results import EstimationError

NEAR_ONE = 0.95  # of persistence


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
    integral_slopes = mean_slopes(terms * standard[:, -1:], share_powers)[:-1] @ integral
    rest_slopes = mean_slopes(rest, rest_powers)[:, 1:]

    def elasticities(alpha: np.ndarray) -> np.ndarray:
        return (integral_slopes + rest_slopes @ alpha) / scale[:-1]

    if spec.firm_effects:
        whiten(rest[:, 1:], names)
        solution = system_gmm(sample, phi, rest[:, 1:], None if full is None else full.solution)
        alphas, diagnostics = [solution[1:]], {"persistence": solution[0]}
    else:
        instruments, _ = whiten(rest[sample.later, 1:], names)
        motion = LawOfMotion(sample, phi, rest[:, 1:], names, instruments, spec.markov_degree)
        roots = _roots(motion, lambda shift: elasticities(motion.coefficients(shift)), scale[:-1], spec, full)
        solution, alphas = roots[0], [motion.coefficients(root) for root in roots]
        diagnostics = {"largest_moment": imbalance(motion, solution)}

    alpha = alphas[0]
    # As with Cobb-Douglas, f has no constant: it is zero where all log inputs are.
    constant = monomials(origin, share_powers) @ integral * origin[0, -1]
    constant += monomials(origin[:, :-1], rest_powers)[:, 1:] @ alpha
    omega = phi - rest[:, 1:] @ alpha + constant
    found = np.array([[*elasticities(one), terms.mean(axis=0) @ gamma] for one in alphas])
    warnings = _outlying_shares(epsilon, spec)
    if spec.firm_effects:
        warnings += (UNIT_ROOT,) if solution[0] > NEAR_ONE else ()
    elif full is None:
        warnings += signs_of_firm_effects(sample, omega, spec.markov_degree)
    return MethodFit(
        found[0],
        productivity=omega + epsilon,
        residuals=epsilon,
        omega=omega,
        solution=solution,
        roots=found,
        diagnostics={"share_sum_of_squares": epsilon @ epsilon, "expected_shock": expected_shock, **diagnostics},
        warnings=warnings,
    )


def _roots(
    motion: LawOfMotion,
    elasticities: Callable[[np.ndarray], np.ndarray],
    scale: np.ndarray,
    spec: Specification,
    full: MethodFit | None,
) -> list[np.ndarray]:
    if full is not None:
        return follow(motion, full, elasticities)
    # Each start has the curvature of least squares, and linear terms that give the chosen mean elasticities.
    count, terms = len(scale), len(motion.least_squares)
    means = [*spread_out(count, STARTS * count), *([np.array(spec.start)] if spec.start else [])]
    gaps = (np.array(means) - elasticities(np.zeros(terms))) * scale
    starts = motion.least_squares + np.pad(gaps, ((0, 0), (0, terms - count)))
    return solve(motion, map(motion.shift, starts), elasticities, spec.start)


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
