"""A specification's coefficients on shift-share terms, with standard errors that take the shocks as what is random."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import polars as pl

from tradewake.analysis.estimators import EstimationError, Results
from tradewake.analysis.estimators.poisson.results import PoissonResults
from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import compress
from tradewake.analysis.estimators.results import Regression
from tradewake.analysis.estimators.shift_share.exposure import ExposedSample
from tradewake.analysis.estimators.shift_share.markets import term_results
from tradewake.analysis.estimators.shift_share.sample import SINGLE_PRECISION, Sample
from tradewake.analysis.results.analysis import Estimation
from tradewake.analysis.specifications.fit import AnyFit, UsedRows
from tradewake.analysis.specifications.formulas import Variable, variables
from tradewake.analysis.specifications.rows import Rows
from tradewake.analysis.specifications.shocks.exposure import Part, clustering, read_design
from tradewake.analysis.specifications.shocks.terms import Term
from tradewake.core.sql import Connection
from tradewake.settings.specification import Specification

SUFFIX = "_exposure_robust"
WEIGHT = " weight"  # no user's term starts with a space
WITHOUT_COMMON = 'To do without them, add each term\'s share to `controls`, like "category(year) * NAME_direct_share".'
ONE_PERIOD = (
    "There is one period, so what all its shocks have in common is a single draw, and these standard errors leave it "
    "out. Add each term's share to `controls`, like `NAME_long_direct_share` for `NAME_long_direct`."
)
Factors = dict[Variable, np.ndarray]


def rests_on_shift_shares(given: Specification, rows: Rows) -> bool:
    """Whether one is among its instruments, or without those among its `x`."""
    named = (variables(text, rows.frame.schema.__contains__) for text in given.instruments or given.x)
    return any(rows.shocks[one].is_shift_share for one in chain(*named) if one in rows.shocks)


def with_exposure_robust(
    warehouse: Connection, plain: Estimation, fit: AnyFit, terms: Mapping[Variable, Term]
) -> list[Estimation]:
    """`plain`, and beside it the same with exposure-robust standard errors."""
    if (used := fit.rows) is None:
        raise EstimationError("With `average_by`, a row is no single firm's. Remove it to get these standard errors.")
    shocks, name = {one: term for one, term in terms.items() if term.column == "value"}, plain.specification + SUFFIX
    try:
        results = exposure_robust(warehouse, fit.results, used, shocks)
    except EstimationError as error:
        raise EstimationError(used.without_levels(str(error))) from None
    clusters = "; ".join(dict.fromkeys(clustering(term.shock) for term in shocks.values()))
    method = (
        f"The regression of `{plain.specification}`, with exposure-robust standard errors: the shocks are what is "
        "random (Borusyak, Hull and Jaravel 2022). They may be correlated through each year's mean, and are clustered: "
        f"{clusters}."
    )
    results = replace(results, warnings=tuple(map(used.without_levels, results.warnings)))
    robust = replace(plain, specification=name, method=method, results=results, plotted=tuple(results.params.index))
    pointer = f" Where firms share shocks, its standard errors may be too small: see `{name}`."
    return [replace(plain, method=plain.method + pointer), robust]


def exposure_robust(warehouse: Connection, fit: Regression, used: UsedRows, terms: Mapping[Variable, Term]) -> Results:
    """`terms` are the shocks among the rows' variables. Other regressors become controls, and are not reported."""
    given, frame = used.specification, used.evaluate(used.data)
    factors = _factors(used, frame, [*given.x, *given.instruments, *given.controls], list(terms))
    reported = [name for name in given.x if name in fit.params.index and (given.instruments or name in factors)]
    _check(used, reported, factors)
    endogenous = reported if given.instruments else []
    linear = [
        name for name in dict.fromkeys([*given.x, *given.controls]) if factors.get(name) and name not in endogenous
    ]
    controls = [name for name in [*given.x, *given.controls] if name not in [*linear, *endogenous]]

    weights = frame[given.weights].to_numpy() if given.weights else np.ones(frame.height)
    residuals = fit.residuals[fit.positions]
    if isinstance(fit, PoissonResults):  # at its solution it is least squares, weighted by the means
        means = fit.fitted_values[fit.positions]
        weights, residuals = weights * means, residuals / means
    frame = frame.with_columns(pl.Series(WEIGHT, weights))
    columns = [*endogenous, *linear, *given.instruments]
    sample = Sample(frame, columns, controls, given.absorb, WEIGHT, trends=used.trends)
    linear = sample.design.independent(linear, sample.controls)
    excluded = sample.design.independent(given.instruments, [*sample.controls, *linear])
    x, z = [*endogenous, *linear], [*excluded, *linear]

    # Each column's largest factor is made 1, or its unit would decide how it counts in the shocks' yearly means.
    units = np.array([max(abs(values).max() for values in (factors[name] or {}).values()) for name in z])
    parts = [
        Part(k, terms[variable], variable.lag, values[sample.position] / units[k])
        for k, name in enumerate(z)
        for variable, values in (factors[name] or {}).items()
    ]
    design = read_design(warehouse, sample, used.data[sample.position], parts)
    places = {name: place for place, name in enumerate(columns)}
    if not _are_equal(design.parts.terms * units, sample.values[:, [places[name] for name in z]]):
        raise EstimationError("`study_shocks` is not the shares times the shocks. Run `tradewake build` again.")
    net = compress(sample.net_values() * np.sqrt(sample.weights)[:, None])
    small_x, small_z = (net[:, [places[name] for name in names]] for names in (x, z))
    loadings = least_squares(np.zeros(len(net)), small_x, small_z).loadings[:, [x.index(name) for name in reported]]

    scores = (sample.weights * residuals[sample.position])[:, None]
    # The variance takes eigenvalues, so terms whose units are orders of magnitude apart are first brought together.
    sizes = np.linalg.norm(small_z @ loadings, axis=0)
    scales = 100 ** np.round(np.log10(sizes / sizes[0]) / 2)
    own, yearly = design.variance(design.market_sums(lambda term: scores)[..., 0] * units, loadings / scales)
    clusters = [design.clusters[[z.index(one) for one in excluded or [name]]].min() for name in reported]
    found = term_results(
        *(sample, fit.params[reported], own * np.outer(scales, scales), yearly * scales, np.array(clusters)),
        units="clusters of shocks",
        without_common=WITHOUT_COMMON,
    )
    warnings = [*found.warnings, *([ONE_PERIOD] if _leaves_the_mean_out(design) else [])]
    return replace(found, nobs=fit.nobs, dropped=fit.dropped, warnings=tuple(warnings))


def _are_equal(first: np.ndarray, second: np.ndarray) -> bool:
    return bool((abs(first - second) <= 1e-9 * abs(second).max(axis=0)).all())


def _factors(
    used: UsedRows, frame: pl.DataFrame, names: Sequence[str], shocks: Sequence[Variable]
) -> dict[str, Factors | None]:
    """For each column that holds a shock, what each shock is multiplied by; or None if it is no such sum.

    A factor is the column's value where that shock is 1 and the others are 0.
    """

    def with_only(chosen: Variable | None) -> pl.DataFrame:
        values = (pl.lit(float(shock == chosen)).alias(shock.column) for shock in shocks)
        return used.evaluate(used.data.with_columns(values))

    without, alone = with_only(None), {shock: with_only(shock) for shock in shocks}
    found: dict[str, Factors | None] = {}
    for name in names:
        if not all(frame[name].equals(other[name]) for other in (without, *alone.values())):
            factors = {shock: rows[name].to_numpy() for shock, rows in alone.items() if rows[name].ne_missing(0).any()}
            total = sum((values * used.data[one.column].to_numpy() for one, values in factors.items()), np.zeros(1))
            is_sum = without[name].eq_missing(0).all() and _are_equal(total, frame[name].to_numpy())
            found[name] = factors if is_sum else None
    return found


def _check(used: UsedRows, reported: Sequence[str], factors: Mapping[str, Factors | None]) -> None:
    given = used.specification
    if not reported:
        raise EstimationError("No term of `x` that holds a shock could be estimated.")
    if others := [name for name in given.instruments or reported if not factors.get(name)]:
        raise EstimationError(
            f"`{others[0]}` is no shift-share: that is a shock's term, its lag or its product with other variables, or "
            "a sum of those. Leave it out to get exposure-robust standard errors."
        )
    if given.method in ("liml", "gmm") and len(given.instruments) > len(given.x):
        raise EstimationError('With more instruments than terms, they need the `method` "2sls".')


def _leaves_the_mean_out(design: ExposedSample) -> bool:
    """Whether the sums of shares vary beyond the controls, with no second period to tell what that adds."""
    if len(design.shocks) > 1:
        return False
    sample, sums = design.sample, design.sums_of_shares()
    return bool((sample.size(sample.net(sums)) > SINGLE_PRECISION * sample.size(sums)).any())
