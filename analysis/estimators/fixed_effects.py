"""Least squares with absorbed fixed effects."""

from collections.abc import Mapping
from dataclasses import replace

from tradewake.analysis.estimators.arguments import Instruments, Names, as_names, split_instruments, takes_synonyms
from tradewake.analysis.estimators.panel import Frame
from tradewake.analysis.estimators.regression.design import BEYOND, Design
from tradewake.analysis.estimators.results import EstimationError, Regression


@takes_synonyms
def fixed_effects(
    data: Frame,
    y: str,
    x: Names,
    absorb: Names = (),
    clusters: Names = (),
    *,
    controls: Names = (),
    instruments: Instruments = None,
    weights: str | None = None,
    trends: Mapping[str, str] | None = None,
    robust: bool = True,
    small_sample: bool = True,
) -> Regression:
    """Regress `y` on `x` by OLS or 2SLS, with absorbed fixed effects. The numbers are those of R's fixest.

    Parameters
    ----------
    data : polars or pandas DataFrame
        Rows with a missing value or no weight, and singletons in a fixed effect, are left out and counted.
    y : str
        The outcome.
    x : str or list of str
        The regressors. One that does not vary beyond the fixed effects and those before it is left out, with a warning.
    absorb : str or list of str, optional
        Columns whose levels each have a fixed effect. Without any there is a constant.
    clusters : str or list of str, optional
        One or two columns to cluster the standard errors by. Without any they are robust to heteroskedasticity (HC1).
    controls : str or list of str, optional
        Further regressors, which are left out without a warning if the fixed effects and other controls explain them.
    instruments : str, list of str or dict, optional
        The excluded instruments for all of `x`, or ``{term: instruments}`` for some of it. `two_stage` gives the same
        estimates, and also the first stage and the tests of the instruments.
    weights : str, optional
        A column of analytic weights.
    trends : dict, optional
        ``{"region": "year"}`` gives each region a fixed effect and a slope in years.
    robust : bool, default True
        False gives homoskedastic standard errors.
    small_sample : bool, default True
        False leaves out fixest's small-sample correction, and takes the normal distribution in place of t.

    Returns
    -------
    Regression
        With `params`, `std_errors`, `pvalues`, `conf_int()`, `nobs`, `r_squared`, `residuals` and `summary`.

    Raises
    ------
    EstimationError
        If the outcome or all of `x` do not vary beyond the fixed effects, or the rows or clusters are too few.

    Notes
    -----
    Intervals take t with one less than the fewest clusters. A two-way variance is a difference, so it can come out
    zero or negative. Such a term gets the larger of its one-way variances, and a warning.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import fixed_effects
    >>> rng = np.random.default_rng(0)
    >>> firm, year = np.divmod(np.arange(5000), 10)
    >>> ability = rng.normal(size=500)[firm]
    >>> shock = ability + rng.normal(size=5000)
    >>> growth = 0.5 * shock + ability + rng.normal(size=5000)
    >>> data = pl.DataFrame({"firm_id": firm, "year": year, "shock": shock, "growth": growth})
    >>> results = fixed_effects(data, "growth", "shock", absorb=["firm_id", "year"], clusters="firm_id")
    >>> print(results.params["shock"].round(1), results.nobs, results.df)
    0.5 5000 499
    """
    x = as_names(x)
    controls = [name for name in as_names(controls) if name not in x]
    endogenous, excluded = split_instruments(x, instruments)
    design = Design(
        *(data, [y, *x, *controls, *excluded], as_names(absorb), as_names(clusters)),
        trends=trends,
        weights=weights,
        robust=robust,
        small_sample=small_sample,
    )
    # Of collinear terms the first stay, and the endogenous ones come last.
    exogenous = design.independent([name for name in [*x, *controls] if name not in endogenous])
    terms = [*exogenous, *design.independent(endogenous, exogenous)]
    if not set(x) & set(terms):
        raise EstimationError(f"The regression of {y} cannot be estimated: {', '.join(x)} does not vary {BEYOND}.")
    useful = design.independent(excluded, exogenous)
    if not set(endogenous) <= set(terms) or len(useful) < len(endogenous):
        raise EstimationError(
            f"The regression of {y} cannot be estimated. An instrument or its term does not vary {BEYOND}."
        )
    design.require_rows(len(exogenous) + len(useful))
    design.require_variation(y)
    design.require_relevance(endogenous, useful, exogenous)
    results = design.regress(
        y, terms, [*exogenous, *useful] if endogenous else None, quiet=[*controls, *design.constant]
    )

    # A control that only `x` explains has passed its effect on to `x`, which the reader must know.
    omitted = [name for name in [*x, *design.independent(controls), *excluded] if name not in [*terms, *useful]]
    notes = [f"Left out, because they do not vary {BEYOND}: {', '.join(omitted)}."] if omitted else []
    results = results.in_order([*x, *controls, *design.constant])
    return replace(results, warnings=(*notes, *results.warnings, *design.cluster_warnings()))
