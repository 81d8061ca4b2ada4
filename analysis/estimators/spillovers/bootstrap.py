"""Both steps, on the sample and on clusters drawn from it with replacement (appendix C)."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from tradewake.analysis.estimators.regression.bootstrap import cluster_bootstrap
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.spillovers.gmm import StepTwo, fit_gmm
from tradewake.analysis.estimators.spillovers.moments import CellSums, Moments, cell_sums, make_moments
from tradewake.analysis.estimators.spillovers.refusals import check_identified, check_shares, check_size
from tradewake.analysis.estimators.spillovers.sample import Sample
from tradewake.analysis.estimators.spillovers.shares import StepOne, fit_shares

MAX_PASSES = 100


@dataclass(frozen=True)
class BothSteps:
    step_one: StepOne
    step_two: StepTwo
    auxiliary: dict[int, StepTwo]  # B.1, by the number of the term on the left; only those that converged
    technology: np.ndarray | None  # under CES, the inputs' coefficients that went into the instrument for levels


def fit_sample(sample: Sample, sums: CellSums, tested: int) -> tuple[Moments, BothSteps]:
    """Also fits the auxiliary model for each of the first `tested` terms."""
    once = np.ones(len(sample.cell_industry))
    step_one, technology = fit_shares(sample, sums.shares, once), None
    check_shares(sample, step_one)
    for _ in range(MAX_PASSES):
        moments = make_moments(sample, sums, once, step_one, technology)
        check_size(sample, moments)
        step_two = fit_gmm(moments)
        check_identified(sample, step_two)
        found = step_two.theta[1 : 1 + moments.layout.technology]
        if not sample.spec.industry_output or (technology is not None and abs(found - technology).max() < 1e-7):
            break
        technology = found
    else:
        raise EstimationError(
            f"The elasticities under CES demand did not converge in {MAX_PASSES} passes, so there is no estimate."
        )
    auxiliary = {}
    for term in range(tested):
        with suppress(EstimationError):  # reported with the test
            auxiliary[term] = fit_gmm(moments, term)
    return moments, BothSteps(step_one, step_two, auxiliary, technology)


def bootstrap(sample: Sample, sums: CellSums, fit: BothSteps, draws: int, seed: int) -> dict[int, BothSteps]:
    """The draws, by number, in which the solver converged and rho and every spillover were identified."""
    first_rows = np.searchsorted(sample.cell, np.arange(len(sample.cell_industry)))

    def refit(counts: np.ndarray) -> BothSteps:
        weights = counts.astype(float)
        if sample.spec.cluster == "firm":  # cuts through cells, so their sums are made anew
            return _refit(sample, cell_sums(sample, weights[sample.cluster]), np.ones(len(first_rows)), fit)
        return _refit(sample, sums, weights[sample.cluster[first_rows]], fit)

    return cluster_bootstrap(refit, sample.cluster.max() + 1, draws, seed)[0]


def _refit(sample: Sample, sums: CellSums, cell_weights: np.ndarray, original: BothSteps) -> BothSteps:
    if not cell_weights @ sums.firms:
        raise EstimationError("The draw has no equation.")
    step_one = fit_shares(sample, sums.shares, cell_weights)
    moments = make_moments(sample, sums, cell_weights, step_one, original.technology)
    step_two = fit_gmm(moments, original=original.step_two)
    # A draw may lack an industry, or the few firms in which a control changes, and still tell of the spillovers.
    first_term = 1 + moments.layout.technology
    needed = np.r_[0, 1 + 2 * moments.layout.industries : first_term + len(sample.spillovers)]
    if not step_two.identified[needed].all():
        raise EstimationError("The draw does not identify the law of motion.")
    auxiliary = {}
    for term, estimate in original.auxiliary.items():
        with suppress(EstimationError):
            auxiliary[term] = fit_gmm(moments, term, estimate)
    return BothSteps(step_one, step_two, auxiliary, original.technology)
