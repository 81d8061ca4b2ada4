"""From one sample to its results: the method, its standard errors, and what a reader should be warned of."""

from collections import Counter

import numpy as np
import pandas as pd

from tradewake.analysis.estimators.production.acf import acf
from tradewake.analysis.estimators.production.clusters import Clusters
from tradewake.analysis.estimators.production.fit import MethodFit
from tradewake.analysis.estimators.production.gnr import gnr
from tradewake.analysis.estimators.production.olley_pakes import olley_pakes
from tradewake.analysis.estimators.production.ols import ols
from tradewake.analysis.estimators.production.results import ProductionResults, implausible
from tradewake.analysis.estimators.production.sample import Sample
from tradewake.analysis.estimators.production.specification import Specification
from tradewake.analysis.estimators.production.wooldridge import wooldridge
from tradewake.analysis.estimators.regression.bootstrap import cluster_bootstrap
from tradewake.analysis.estimators.regression.covariance import FEW_CLUSTERS, CovarianceEstimator
from tradewake.analysis.estimators.regression.sample import without_gaps
from tradewake.analysis.estimators.results import Aligned, EstimationError

METHODS = {"ols": ols, "op": olley_pakes, "lp": olley_pakes, "acf": acf, "wooldridge": wooldridge, "gnr": gnr}


def fit_method(sample: Sample, spec: Specification, full: MethodFit | None = None) -> MethodFit:
    """In a bootstrap draw, `full` is the fit to the full sample, and the solver starts from it."""
    try:
        return METHODS[spec.method](sample, spec, full)
    except np.linalg.LinAlgError:
        raise EstimationError("A matrix is singular. Are the variables in logs, and free of extreme values?") from None


def estimate_sample(
    sample: Sample,
    spec: Specification,
    *,
    cluster: np.ndarray,
    draws: int,
    seed: int,
    dropped: dict[str, int],
    position: np.ndarray,
    height: int,
) -> ProductionResults:
    """`position` places the sample's rows among the `height` rows of the user's frame."""
    fit, terms = fit_method(sample, spec), list(spec.terms)
    used = np.arange(len(sample))
    if spec.method == "wooldridge":
        used, dropped = sample.later, {**dropped, "no year before": len(sample) - len(sample.later)}
    clusters = Clusters(sample, cluster)
    unknown = np.full((len(terms), len(terms)), np.nan)
    cov, count, notes = unknown, clusters.count, [*_about_estimates(fit, spec), *fit.warnings]
    unadjusted = unknown
    if fit.influence is not None:
        codes, others = without_gaps(clusters.of_row[used]), fit.parameters - len(terms)
        count = int(codes.max()) + 1
        unadjusted, _ = CovarianceEstimator(len(used), (), others, robust=False).of_params(fit.influence, fit.residuals)
        if count > 1:
            cov, _ = CovarianceEstimator(len(used), [codes], others).of_params(fit.influence, fit.residuals)

    estimates, failures = pd.DataFrame(columns=terms, dtype=float), Counter[str]()
    if count < 2:
        notes.append("There is only one cluster, so there are no standard errors.")
    elif draws:
        found, failures = cluster_bootstrap(
            lambda counts: fit_method(clusters.resample(counts), spec, fit).elasticities, clusters.count, draws, seed
        )
        estimates = pd.DataFrame(list(found.values()), columns=terms, dtype=float)
        cov = estimates.cov().to_numpy() if len(found) > draws / 2 else unknown
        notes += _about_draws(estimates, failures)
    if 1 < count < FEW_CLUSTERS:
        notes.append(
            f"There are only {count} clusters, so the estimates and their standard errors are both unreliable."
        )
    if clusters.movers:
        notes.append(f"Firms that change cluster ({clusters.movers:,}) are kept in that of their first year.")

    return ProductionResults(
        params=pd.Series(fit.elasticities, terms, name="estimate"),
        cov=pd.DataFrame(cov, terms, terms),
        nobs=len(used),
        df=count - 1,
        dropped=dropped,
        warnings=tuple(notes),
        method=spec.method,
        nobs_lagged=len(sample.later),
        draws=estimates,
        failed_draws=failures.total(),
        roots=pd.DataFrame(fit.roots, columns=terms, dtype=float),
        unadjusted_std_errors=pd.Series(np.sqrt(np.diag(unadjusted)), terms, name="std_error"),
        diagnostics={name: float(value) for name, value in fit.diagnostics.items()},
        _productivity=Aligned(fit.productivity, position, height),
        _omega=Aligned(np.full(len(sample), np.nan) if fit.omega is None else fit.omega, position, height),
        _residuals=Aligned(fit.residuals, position[used], height),
    )


def _about_estimates(fit: MethodFit, spec: Specification) -> list[str]:
    notes = []
    if fit.roots is not None and len(fit.roots) > 1:
        rule = "the nearest to start" if spec.start else "chosen by the default rule"
        runner_up = ", ".join(f"{name} {value:.3f}" for name, value in zip(spec.terms, fit.roots[1], strict=True))
        notes.append(
            f"The moment conditions have several roots: {len(fit.roots)} were found, and this one is {rule}. "
            f"The next is {runner_up}. See .roots, and pick another with start=."
        )
    return notes + implausible(dict(zip(spec.terms, fit.elasticities, strict=True)))


def _about_draws(estimates: pd.DataFrame, failures: Counter[str]) -> list[str]:
    notes = []
    if failed := failures.total():
        effect = (
            "The standard errors rest on the others, and may be too small."
            if len(estimates) > failed
            else "That is too many to give standard errors."
        )
        notes.append(
            f"{failed} of {failed + len(estimates)} bootstrap draws failed. {effect} "
            f"The commonest reason: {failures.most_common(1)[0][0]}"
        )
    # A normal distribution's quartiles are 1.349 standard deviations apart.
    wild = estimates.std() > 2 * (estimates.quantile(0.75) - estimates.quantile(0.25)) / 1.349
    if len(estimates) >= 50 and wild.any():
        notes.append(
            f"A few draws dominate the standard error of {', '.join(wild.index[wild])}, a sign of weak identification "
            "or outliers. See .draws."
        )
    return notes
