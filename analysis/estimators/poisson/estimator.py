"""Poisson pseudo-maximum likelihood, from a frame to its results."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import polars as pl
from scipy.special import xlogy

from tradewake.analysis.estimators.arguments import Names, as_names, takes_synonyms
from tradewake.analysis.estimators.panel import Frame
from tradewake.analysis.estimators.poisson.newton import mean_and_curvature, newton_steps
from tradewake.analysis.estimators.poisson.results import PoissonResults
from tradewake.analysis.estimators.poisson.separation import without_empty_effects, without_separated
from tradewake.analysis.estimators.regression.design import BEYOND, Design
from tradewake.analysis.estimators.results import EstimationError

# Of the last step in the log means: its root mean square, weighted by the means, and its largest. The error that is
# left is about their square.
TOLERANCE, LARGEST_STEP = 1e-7, 1e-4


@takes_synonyms
def poisson(
    data: Frame,
    y: str,
    x: Names,
    absorb: Names = (),
    clusters: Names = (),
    *,
    controls: Names = (),
    weights: str | None = None,
    offset: str | None = None,
    exposure: str | None = None,
    trends: Mapping[str, str] | None = None,
    small_sample: bool = True,
    max_iter: int = 100,
) -> PoissonResults:
    """Fit E[y] = exp(x b + fixed effects) by Poisson pseudo-maximum likelihood (PPML), zeros included.

    Parameters
    ----------
    data : polars or pandas DataFrame
        Rows with a missing value or no weight, singletons in a fixed effect, and zeros that the fixed effects or the
        terms predict perfectly are left out and counted.
    y : str
        The outcome, in levels. It need not be a count, and must not be negative.
    x : str or list of str
        The regressors. One that does not vary beyond the fixed effects and those before it is left out, with a warning.
    absorb : str or list of str, optional
        Columns whose levels each have a fixed effect. Without any there is a constant.
    clusters : str or list of str, optional
        One or two columns to cluster the standard errors by. Without any they are robust to heteroskedasticity.
    controls : str or list of str, optional
        Further regressors.
    weights : str, optional
        A column of weights for the rows' likelihoods.
    offset : str, optional
        A column that enters with a coefficient of 1.
    exposure : str, optional
        A column whose log does. Rows where it is 0 are left out.
    trends : dict, optional
        ``{"region": "year"}`` gives each region a fixed effect and a slope in years.
    small_sample : bool, default True
        False leaves out fixest's small-sample correction, and takes the normal distribution in place of t.
    max_iter : int, default 100
        The most Newton steps.

    Returns
    -------
    PoissonResults
        With `params`, `std_errors`, `pvalues`, `conf_int()`, `nobs`, `dropped`, `fitted_values` and `summary`.

    Raises
    ------
    EstimationError
        If the outcome is negative or always 0, none of `x` can be estimated, or the solver does not converge.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import poisson
    >>> rng = np.random.default_rng(0)
    >>> firm, log_distance = np.arange(10_000) // 20, rng.normal(size=10_000)
    >>> value = rng.poisson(np.exp(rng.normal(size=500)[firm] - log_distance))
    >>> data = pl.DataFrame({"firm": firm, "log_distance": log_distance, "value": value})
    >>> results = poisson(data, "value", "log_distance", absorb="firm", clusters="firm")
    >>> print(results.params["log_distance"].round(1), (value == 0).mean().round(1))
    -1.0 0.4
    """
    x, absorb = as_names(x), as_names([*as_names(absorb), *(trends or {})])
    named = as_names([*x, *as_names(controls)])
    given = [name for name in (offset, exposure) if name]
    if not x or y in [*named, *given, *(trends or {}).values()]:
        raise EstimationError(f"Give at least one term, and do not put the outcome, {y}, on the right-hand side.")
    design = Design(
        data, [y, *named, *given], absorb, as_names(clusters), trends=trends, weights=weights, small_sample=small_sample
    )
    for name in (name for name in (y, exposure) if name):
        if count := int((design.sample.numbers[name] < 0).sum()):
            raise EstimationError(
                f"{name} is negative in {count:,} rows. A Poisson regression takes it in levels, from 0 up: correct "
                "those rows or leave them out."
            )
    if exposure and (unexposed := design.sample.numbers[exposure].to_numpy() == 0).any():
        design = design.on(design.sample.without(unexposed, "no exposure", absorb))
    design = without_empty_effects(design, y, absorb)
    varying = design.independent(named)
    design = without_separated(design, y, varying, absorb)
    terms = design.independent(varying)
    if not set(x) & set(terms):
        why = "predicts zeros perfectly, so it has no finite estimate" if set(x) & set(varying) else ""
        raise EstimationError(
            f"The regression of {y} cannot be estimated: {', '.join(x)} {why or f'does not vary {BEYOND}'}."
        )
    design.require_rows(len(terms))
    if not given:
        design.require_variation(y)
    notes = [*_left_out(design, named, varying, terms), *design.cluster_warnings()]

    numbers = design.sample.numbers
    shift = numbers[offset].to_numpy() if offset else np.zeros(numbers.height)
    shift = shift + np.log(numbers[exposure].to_numpy()) if exposure else shift
    results = _fit(design, y, terms, shift, max_iter, quiet=[name for name in named if name not in x])
    return replace(results, warnings=(*notes, *results.warnings))


def _left_out(design: Design, named: Sequence[str], varying: Sequence[str], terms: Sequence[str]) -> list[str]:
    """`varying` were independent before the separated rows went, and `terms` still are."""
    notes = []
    if collinear := [name for name in named if name not in varying]:
        notes.append(f"Left out, because they do not vary {BEYOND}: {', '.join(collinear)}.")
    if lost := [name for name in varying if name not in terms]:
        notes.append(f"Left out, because they predict zeros perfectly and have no finite estimate: {', '.join(lost)}.")
        if partners := [term for term in terms if design.independent(lost, [t for t in terms if t != term])]:
            notes.append(
                f"They do so together with {', '.join(partners)}. Those estimates now hold both effects, and cannot be "
                "read as their own."
            )
    return notes


def _fit(
    design: Design, y: str, terms: Sequence[str], offset: np.ndarray, max_iter: int, quiet: Sequence[str]
) -> PoissonResults:
    sample, weights = design.sample, design.root_weights**2
    unit = float(sample.numbers[y].to_numpy().mean())
    outcome = sample.numbers[y].to_numpy() / unit
    log_mean, iterations = _solve(design, terms, outcome, offset, max_iter)
    mean, curvature = mean_and_curvature(outcome, log_mean)

    # At the solution, this weighted regression has the Poisson estimates, scores and Hessian, and so their sandwich.
    working = pl.Series(y, log_mean + np.log(unit) - offset + (outcome - mean) / curvature)
    weight = weights * curvature
    last = design.on(replace(sample, numbers=sample.numbers.with_columns(working), weights=weight / weight.mean()))
    if weak := [term for term in terms if term not in last.independent(terms)]:
        raise EstimationError(f"{', '.join(weak)} varies only where the fitted mean of {y} is all but 0. Leave it out.")
    linear = last.regress(y, terms, quiet=[*quiet, *design.constant])

    cov = np.cov(outcome, mean, aweights=weights)
    return PoissonResults(
        *(linear.params, linear.cov, linear.nobs, linear.df, linear.dropped, linear.warnings),
        r_squared=float(cov[0, 1] ** 2 / cov[0, 0] / cov[1, 1]) if cov.diagonal().all() else np.nan,
        positions=sample.positions,
        deviance=float(2 * unit * weights @ (xlogy(outcome, outcome) - outcome * log_mean - outcome + mean)),
        iterations=iterations,
        _residuals=sample.aligned(unit * (outcome - mean)),
        _fitted=sample.aligned(unit * mean),
    )


def _solve(
    design: Design, terms: Sequence[str], y: np.ndarray, offset: np.ndarray, max_iter: int
) -> tuple[np.ndarray, int]:
    """The log means, and the number of steps."""
    weights, count = design.root_weights**2, 0
    for count, step in enumerate(islice(newton_steps(design, terms, y, offset, weights), max(max_iter, 0)), 1):
        size = np.average(step.change**2, weights=weights * mean_and_curvature(y, step.log_mean)[0])
        if size < TOLERANCE**2 and abs(step.change).max() < LARGEST_STEP:
            return step.log_mean + step.change, count
    raise EstimationError(
        f"The Poisson regression of {design.names[0]} did not converge in {count} steps. Look for extreme values of "
        "the terms, and take their logs."
    )
