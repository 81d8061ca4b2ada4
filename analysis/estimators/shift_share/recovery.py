"""Shocks that the user does not give, from a regression on the shares, as in Adão, Kolesár and Morales (2019)."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsmr

from tradewake.analysis.estimators.regression.covariance import sum_by
from tradewake.analysis.estimators.regression.rank import inverse_root
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.shift_share.sample import Sample
from tradewake.analysis.estimators.shift_share.sectors import Shares
from tradewake.analysis.estimators.shift_share.shocks import Shocks

# Up to so many sectors, their cross-products are decomposed; beyond, LSMR iterates, which is slow on dense shares.
DIRECT, DIRECT_IF_DENSE = 2_000, 10_000
ITERATIONS = 10_000
REMEDY = "Pass `shocks`, which need no regression on the shares."
Solver = Callable[[np.ndarray], np.ndarray]


def recover_shocks(
    sample: Sample, shares: Shares, instrument: np.ndarray, residuals: np.ndarray, cluster: np.ndarray, name: str
) -> Shocks:
    root, rng = np.sqrt(sample.weights), np.random.default_rng(0)
    length = np.sqrt((shares * shares).T @ sample.weights)
    exposed = np.flatnonzero(length)
    design = sparse.diags_array(root) @ shares[:, exposed] @ sparse.diags_array(1 / length[exposed])
    distinct = _distinct_columns(design, length[exposed], rng)
    design, kept = design[:, distinct], exposed[distinct]
    solve, roughly = _solvers(design)
    targets = np.c_[instrument, sample.net(instrument[:, None])] * root[:, None]
    fitted = solve(targets)

    notes = []
    if (gap := np.linalg.norm(targets[:, 0] - design @ fitted[:, 0]) / np.linalg.norm(targets[:, 1])) > 0.25:
        notes.append(
            f"{name} is not a sum of shocks weighted by `shares`: what they cannot explain is {gap:.0%} of its "
            "variation, and the standard errors ignore that part. Check that the rows of `shares` follow the data."
        )
    if merged := len(exposed) - len(kept):
        notes.append(
            f"The shares are collinear: {merged:,} sectors have shares proportional to another's, and are merged "
            f"with it, in its cluster. {REMEDY}"
        )
    probe, factor = rng.standard_normal((len(kept), 1)), 1.0
    if (lost := np.sum((probe - solve(design @ probe)) ** 2)) > 1e-5:
        factor = _understatement(design, roughly, design.T @ (root * residuals), length[kept], cluster[kept], rng)
        notes.append(
            f"The shares are collinear: in {len(sample):,} rows, about {max(lost, 1):,.0f} of {len(kept):,} sectors "
            f"are combinations of others. The standard errors are approximate, and raised by a factor of {factor:.2f} "
            f"for the shocks that cannot be told apart. {REMEDY}"
        )
    elif len(sample) < 1.5 * len(kept):
        notes.append(
            f"With {len(sample):,} rows for {len(kept):,} sectors, the standard errors may be far too large. {REMEDY}"
        )
    shocks = np.zeros((len(length), 2))
    shocks[kept] = fitted / length[kept, None]
    return Shocks(shocks[:, 0], factor * shocks[:, 1], cluster, tuple(notes))


def _distinct_columns(design: Shares, length: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Of columns that are equal once scaled to length 1, the one with the largest shares."""
    # Equal columns have equal products with any vector, and others all but never with two random ones.
    marks = design.T @ rng.standard_normal((design.shape[0], 2))
    order = np.argsort(marks[:, 0])
    group = np.empty(len(order), dtype=np.int64)
    group[order] = np.r_[0, np.cumsum((np.abs(np.diff(marks[order], axis=0)) > 1e-10).any(axis=1))]
    largest_first = np.argsort(-length.astype(np.float32), kind="stable")
    return np.sort(largest_first[np.unique(group[largest_first], return_index=True)[1]])


def _solvers(design: Shares) -> tuple[Solver, Solver]:
    """Least squares of each column on the design, exact and rough. Of several solutions they take the shortest."""

    def iterate(targets: np.ndarray, tolerance: float) -> np.ndarray:
        fits = [lsmr(design, t, atol=tolerance, btol=tolerance, conlim=0, maxiter=ITERATIONS) for t in targets.T]
        if any(fit[1] > 5 for fit in fits):
            raise EstimationError(
                f"The shares are so nearly collinear that a regression on them did not converge. {REMEDY}"
            )
        return np.column_stack([fit[0] for fit in fits])

    if design.shape[1] > (DIRECT_IF_DENSE if isinstance(design, np.ndarray) else DIRECT):
        return partial(iterate, tolerance=1e-9), partial(iterate, tolerance=1e-5)
    products = design.T @ design
    half = inverse_root(products if isinstance(products, np.ndarray) else products.toarray(), 1e-12, is_relative=True)

    def solve(targets: np.ndarray) -> np.ndarray:
        first = half @ (half.T @ (design.T @ targets))
        # A second step wins back the digits that cross-products lose.
        return first + half @ (half.T @ (design.T @ (targets - design @ first)))

    return solve, solve


def _understatement(
    design: Shares, solve: Solver, sums: np.ndarray, length: np.ndarray, cluster: np.ndarray, rng: np.random.Generator
) -> float:
    """By what factor standard errors shrink when shocks are recovered, found on made-up shocks that we know.

    These are independent, or common to a cluster, whichever shrinks them more.
    """
    draws = 100 if design.shape[1] <= DIRECT else 4
    ratios = [1.0]
    for source in [np.arange(len(cluster)), *([cluster] if len(np.unique(cluster)) < len(cluster) else [])]:
        made_up = rng.choice([-1.0, 1.0], (source.max() + 1, draws))[source] * length[:, None]
        true, recovered = (np.sum(sum_by(cluster, g * sums[:, None]) ** 2) for g in (made_up, solve(design @ made_up)))
        ratios.append(true / recovered if recovered else 1.0)
    return float(np.sqrt(max(ratios)))
