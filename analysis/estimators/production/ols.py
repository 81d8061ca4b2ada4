"""Least squares: Cobb-Douglas, or translog at degree 2. It ignores that firms choose inputs knowing productivity."""

import numpy as np

from tradewake.analysis.estimators.production.fit import MethodFit
from tradewake.analysis.estimators.production.polynomial import exponents, mean_slopes, monomials, whiten
from tradewake.analysis.estimators.production.sample import Sample
from tradewake.analysis.estimators.production.specification import Specification
from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import compress


def ols(sample: Sample, spec: Specification, full: MethodFit | None) -> MethodFit:
    powers = exponents(len(spec.inputs), spec.degree)
    sample.require(len(powers))
    y, x = sample[spec.output], sample.matrix(spec.inputs)
    standard, rotation = whiten(x, spec.inputs)
    terms = monomials(standard, powers)
    if spec.degree > 1:
        whiten(terms[:, 1:], [f"the powers of {', '.join(spec.inputs)}"] * (len(powers) - 1))  # refuses collinear ones
    small = compress(np.vstack([terms.T, y - y.mean()]).T)
    fit = least_squares(small[:, -1], small[:, :-1])
    to_elasticities = rotation @ mean_slopes(terms, powers)
    origin = monomials(-x.mean(axis=0, keepdims=True) @ rotation, powers)
    fitted = terms @ fit.params
    return MethodFit(
        to_elasticities @ fit.params,
        productivity=y - fitted + origin @ fit.params,
        residuals=y - y.mean() - fitted,
        influence=terms @ (fit.loadings @ to_elasticities.T),
        parameters=len(powers),
    )
