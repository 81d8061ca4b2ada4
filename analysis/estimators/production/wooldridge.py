"""Wooldridge (2009), in its one-equation form: two-stage least squares, with last year's productivity proxied."""

from math import comb

import numpy as np

from tradewake.analysis.estimators.production.fit import MethodFit
from tradewake.analysis.estimators.production.polynomial import SINGULAR, basis, require_variation, residual, whiten
from tradewake.analysis.estimators.production.sample import Sample
from tradewake.analysis.estimators.production.specification import Specification
from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import compress
from tradewake.analysis.estimators.results import EstimationError


def wooldridge(sample: Sample, spec: Specification, full: MethodFit | None) -> MethodFit:
    proxies = (*spec.state, spec.proxy)
    sample.require(len(spec.inputs) + comb(len(proxies) + spec.degree, spec.degree), lagged=True)
    now, before = sample.later, sample.later - 1
    inputs = sample.matrix(spec.inputs)
    current = inputs.T[:, now].copy().T
    whiten(current, spec.inputs)  # refuses collinear inputs by name
    controls = basis(sample.matrix(proxies)[before], proxies, spec.degree)
    instruments = np.array(
        [*(sample[name][before] for name in spec.free), *(sample[name][now] for name in spec.state)]
    ).T
    y, x, z = (residual(values, controls) for values in (sample[spec.output][now], current, instruments))
    require_variation(instruments, z, spec.inputs, f"last year's polynomial in {', '.join(proxies)}")
    z = whiten(z, spec.inputs)[0]
    if np.linalg.svd(z.T @ whiten(x, spec.inputs)[0] / len(y), compute_uv=False)[-1] ** 2 < SINGULAR:
        raise EstimationError(f"Last year's values do not predict {', '.join(spec.free)}, so they are no instruments.")
    small = np.hsplit(compress(np.vstack([y, x.T, z.T]).T), [1, 1 + len(spec.inputs)])
    fit = least_squares(small[0][:, 0], *small[1:])
    return MethodFit(
        fit.params,
        productivity=sample[spec.output] - inputs @ fit.params,
        residuals=y - x @ fit.params,
        influence=z @ fit.loadings,
        parameters=len(fit.params) + controls.shape[1],
    )
