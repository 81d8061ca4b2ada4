"""Ackerberg, Caves and Frazer (2015): the first stage only removes the ex-post shock."""

from math import comb

import numpy as np

from tradewake.analysis.estimators.production.fit import MethodFit
from tradewake.analysis.estimators.production.motion import LawOfMotion
from tradewake.analysis.estimators.production.polynomial import basis, residual, whiten
from tradewake.analysis.estimators.production.roots import STARTS, follow, imbalance, solve, spread_out
from tradewake.analysis.estimators.production.sample import Sample
from tradewake.analysis.estimators.production.specification import Specification
from tradewake.analysis.estimators.production.survival import survival_probability


def acf(sample: Sample, spec: Specification, full: MethodFit | None) -> MethodFit:
    proxies = tuple(dict.fromkeys([*spec.inputs, spec.proxy]))
    sample.require(comb(len(proxies) + spec.degree, spec.degree))
    sample.require(len(spec.inputs) + spec.markov_degree + 1, lagged=True)
    y, x, free = sample[spec.output], sample.matrix(spec.inputs), len(spec.free)
    epsilon = residual(y, basis(sample.matrix(proxies), proxies, spec.degree))
    instruments, _ = whiten(
        np.c_[x[sample.later - 1, :free], x[sample.later, free:]],
        [*(f"last year's {name}" for name in spec.free), *spec.state],
    )
    survival = survival_probability(sample, spec, proxies)
    motion = LawOfMotion(sample, y - epsilon, x, spec.inputs, instruments, spec.markov_degree, survival)

    def spurious(shift: np.ndarray) -> bool:
        """Would more productive firms use less of the free inputs, given the state?

        If labour is l = a omega + u, the moments also hold at beta + 1/a, where -u/a passes for productivity. That
        root lies above least squares, and the true one below.
        """
        return bool(motion.coefficients(shift)[:free].sum() > motion.least_squares[:free].sum())

    if full is not None:
        roots = follow(motion, full, motion.coefficients)
    else:
        starts = [*spread_out(x.shape[1], STARTS * x.shape[1]), *([np.array(spec.start)] if spec.start else [])]
        roots = solve(motion, map(motion.shift, starts), motion.coefficients, spec.start, spurious)

    notes = []
    if spurious(roots[0]):
        notes.append(
            f"At this root, more productive firms use less {' and '.join(spec.free)}, given {', '.join(spec.state)}: "
            "the estimate is above least squares. Mismeasured inputs can do that, but so does ACF's spurious root. "
            "Compare other methods."
        )
    if spec.proxy in spec.free:
        notes.append(
            f"{spec.proxy} is both input and proxy, so its elasticity is identified only if its price varies. See gnr."
        )
    beta = motion.coefficients(roots[0])
    return MethodFit(
        beta,
        productivity=y - x @ beta,
        residuals=epsilon,
        omega=y - epsilon - x @ beta,
        solution=roots[0],
        roots=np.array([motion.coefficients(root) for root in roots]),
        diagnostics={"largest_moment": imbalance(motion, roots[0])},
        warnings=tuple(notes),
    )
