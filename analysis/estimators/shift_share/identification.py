"""How many independent shocks an estimate rests on, once the controls have taken what all rows share."""

import numpy as np
from scipy import sparse

from tradewake.analysis.estimators.shift_share.sample import Sample
from tradewake.analysis.estimators.shift_share.sectors import Shares
from tradewake.analysis.estimators.shift_share.shocks import Shocks

EXACT, PROBES = 128, 64  # beyond so many clusters, the traces are estimated from so many vectors of random signs
BLOCK = 8  # columns of the sample's length that are held at once


def identifying_shocks(sample: Sample, shares: Shares, shocks: Shocks) -> float:
    """Satterthwaite's degrees of freedom of the exposure-robust variance, were the rows' errors independent.

    Column c of V is cluster c's part of the instrument, net of the controls, so that the scores are V' times the
    residuals. With A = V'V the number is tr(A)² / tr(A²). Clusters that reach the same rows thus count as one, and
    shares that all rows have alike count for nothing.
    """
    sectors = shares.shape[1]
    parts = sparse.csr_array((shocks.residual, (np.arange(len(shocks.cluster)), shocks.cluster)))
    clusters = parts.shape[1]
    is_exact = clusters <= EXACT
    probes = np.eye(clusters) if is_exact else np.random.default_rng(0).choice([-1.0, 1.0], (clusters, PROBES))
    trace = trace_of_square = 0.0
    for start in range(0, probes.shape[1], BLOCK):
        block = probes[:, start : start + BLOCK]
        moved = parts @ block
        instrument = shares @ moved[:sectors]
        if shocks.rest is not None:
            instrument += np.outer(shocks.rest, moved[-1])
        net = sample.net(instrument) * sample.weights[:, None]
        sums = shares.T @ net if shocks.rest is None else np.r_[shares.T @ net, [shocks.rest @ net]]
        product = parts.T @ sums
        trace += np.sum(block * product)
        trace_of_square += np.sum(product**2)
    return float(trace**2 / trace_of_square / (1 if is_exact else PROBES))
