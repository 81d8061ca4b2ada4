"""Instrumental variables, from a frame to its results."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from tradewake.analysis.estimators.arguments import Instruments, Names, as_names, split_instruments, takes_synonyms
from tradewake.analysis.estimators.hypothesis import HypothesisTest
from tradewake.analysis.estimators.panel import Frame
from tradewake.analysis.estimators.regression.design import BEYOND, Design
from tradewake.analysis.estimators.results import EstimationError, Regression
from tradewake.analysis.estimators.two_stage import diagnostics, with_linearmodels
from tradewake.analysis.estimators.two_stage.diagnostics import EXOGENOUS, VALID, WEAK_F, AndersonRubin
from tradewake.analysis.estimators.two_stage.results import TwoStage

Method = Literal["2sls", "liml", "gmm"]


@takes_synonyms
def two_stage(
    data: Frame,
    y: str,
    x: Names,
    instruments: Instruments = (),
    *,
    controls: Names = (),
    absorb: Names = (),
    trends: Mapping[str, str] | None = None,
    clusters: Names = (),
    weights: str | None = None,
    robust: bool = True,
    small_sample: bool = True,
    method: Method = "2sls",
) -> TwoStage:
    """Instrumental variables by two-stage least squares (2SLS), LIML or GMM, with the tests of the instruments.

    Parameters
    ----------
    data : polars or pandas DataFrame
        Rows with a missing value or no weight, and singletons in a fixed effect, are left out and counted.
    y : str
        The outcome.
    x : str or list of str
        The regressors of interest. Each must vary beyond the fixed effects and the controls.
    instruments : str, list of str or dict, optional
        The excluded instruments for all of `x`, or ``{term: instruments}`` for some of it. Without any it is OLS.
    controls : str or list of str, optional
        Exogenous regressors. One that the others explain is left out, with a warning.
    absorb : str or list of str, optional
        Columns whose levels each have a fixed effect. Without any, and without `trends`, there is a constant.
    trends : dict, optional
        ``{"region": "year"}`` gives each region a fixed effect and a slope in years.
    clusters : str or list of str, optional
        One or two columns to cluster the standard errors by. Without any they are robust to heteroskedasticity (HC1).
    weights : str, optional
        A column of analytic weights.
    robust : bool, default True
        False gives homoskedastic standard errors.
    small_sample : bool, default True
        False leaves out fixest's small-sample correction and takes the normal distribution, as Stata's ivregress does.
    method : {"2sls", "liml", "gmm"}, default "2sls"
        Limited-information maximum likelihood is less biased with many weak instruments. GMM has two steps, with
        weights that are efficient under the chosen kind of standard errors. With as many instruments as endogenous
        terms, all three are equal.

    Returns
    -------
    TwoStage
        The estimates, beside OLS, the first stage and the reduced form on the same rows, and the tests.

    Raises
    ------
    EstimationError
        If a column has two roles, the outcome or a term of `x` does not vary, or the instruments do not identify `x`.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import two_stage
    >>> rng = np.random.default_rng(0)
    >>> demand, supply, noise = rng.normal(size=(3, 20_000))
    >>> sales = demand + supply
    >>> data = pl.DataFrame({"demand": demand, "sales": sales, "exports": -2 * sales + 2 * supply + noise})
    >>> results = two_stage(data, "exports", "sales", instruments="demand")
    >>> print(results.params["sales"].round(1), results.least_squares.params["sales"].round(1))
    -2.0 -1.0
    >>> print(results.effective_f > 10, results.wu_hausman.pvalue < 0.01)
    True True
    """
    x, given_controls = as_names(x), as_names(controls)
    endogenous, given_instruments = split_instruments(x, instruments)
    names = [y, *x, *given_instruments, *given_controls]
    if twice := [name for name in names if names.count(name) > 1]:
        raise EstimationError(f"{twice[0]} has two roles. It is the outcome, a term, an instrument or a control.")
    if method not in get_args(Method) or (method != "2sls" and not endogenous):
        raise EstimationError('method must be "2sls", "liml" or "gmm". The last two need instruments.')
    design = Design(
        *(data, names, as_names(absorb), as_names(clusters)),
        trends=trends,
        weights=weights,
        robust=robust,
        small_sample=small_sample,
    )
    controls = design.independent(given_controls)
    varying = design.independent(x, controls)
    if idle := [name for name in x if name not in varying]:
        raise EstimationError(f"{', '.join(idle)} does not vary {BEYOND}.")
    design.require_variation(y, controls)
    exogenous = [*(name for name in x if name not in endogenous), *controls]
    if len(excluded := design.independent(given_instruments, exogenous)) < len(endogenous):
        raise EstimationError(f"Too few instruments for {', '.join(endogenous)} vary {BEYOND}.")
    design.require_rows(len(exogenous) + len(excluded))
    design.require_relevance(endogenous, excluded, exogenous)

    notes = []
    if omitted := [name for name in [*given_controls, *given_instruments] if name not in [*controls, *excluded]]:
        notes.append(f"Left out, because they do not vary {BEYOND}: {', '.join(omitted)}.")
    notes += design.cluster_warnings()

    def regress(outcome: str, first: list[str], shown: list[str]) -> Regression:
        return design.regress(outcome, [*first, *exogenous]).in_order([*shown, *design.constant, *exogenous])

    main = ols = regress(y, endogenous, x)
    fit, kappa = None, np.nan
    if method == "liml":
        fit, kappa = with_linearmodels.liml(design, y, endogenous, excluded, exogenous)
    elif method == "gmm":
        fit = with_linearmodels.gmm(design, y, endogenous, excluded, exogenous)
    if endogenous:
        main = design.regress(y, [*endogenous, *exogenous], [*excluded, *exogenous], fit=fit)
        main = main.in_order([*x, *design.constant, *controls])

    shown = [y, *(endogenous or x), *excluded]
    partialled = design.partialled(shown, exogenous if endogenous else controls)
    tests = _tests(design, partialled, y, endogenous, excluded, exogenous)
    notes += _weak_instruments(tests["first_stage_f"], tests.get("effective_f", np.nan))
    return TwoStage(
        **{field.name: getattr(main, field.name) for field in fields(main)} | {"warnings": (*notes, *main.warnings)},
        method=method if endogenous else "ols",
        kappa=kappa,
        least_squares=ols,
        first_stage={term: regress(term, excluded, excluded) for term in endogenous},
        reduced_form=regress(y, excluded, excluded) if endogenous else None,
        partialled=pd.DataFrame(partialled / design.root_weights[:, None], main.positions, shown, copy=False),
        **tests,
    )


def _tests(
    design: Design, partialled: np.ndarray, y: str, x: list[str], excluded: list[str], exogenous: list[str]
) -> dict[str, Any]:
    """The fields of `TwoStage` that test the instruments. `partialled` has y, the endogenous `x` and `excluded`."""
    if not x:
        none = [HypothesisTest.undefined(null, "there are no instruments") for null in (VALID, EXOGENOUS)]
        return {
            "first_stage_f": pd.Series(name="F", dtype=float),
            "sargan": none[0],
            "hansen": none[0],
            "robust_wu_hausman": none[1],
        }
    covariance, controls = design.covariance, len(exogenous) + len(design.constant)
    outcomes, instruments = np.hsplit(partialled, [1 + len(x)])
    small = [design.compressed(names, exogenous) for names in ([y], x, excluded, [])]
    z = instruments @ np.linalg.inv(np.linalg.qr(small[2], mode="r"))
    correction, df = covariance.correction(controls + len(excluded)), covariance.df(controls + len(excluded))
    f_statistics = diagnostics.first_stage_f(outcomes[:, 1:], z, covariance, correction)
    sargan, hansen = diagnostics.overidentification(outcomes[:, 0], outcomes[:, 1:], z, covariance)
    slopes = z.T @ outcomes
    return {
        "first_stage_f": pd.Series(f_statistics[:, 0], x, name="F"),
        "effective_f": float(f_statistics[0, 1]),
        "sargan": sargan,
        "hansen": hansen,
        "robust_wu_hausman": diagnostics.control_function(outcomes[:, 0], outcomes[:, 1:], z, covariance, controls),
        "robust_test": AndersonRubin(slopes, covariance.of_moments(z, outcomes - z @ slopes) * correction, df),
        "_equation": with_linearmodels.Equation(small[0][:, 0], *small[1:]),
        "_df_resid": len(z) - design.absorbed_parameters() - len(exogenous) - len(x),
    }


def _weak_instruments(first_stage_f: pd.Series, effective_f: float) -> list[str]:
    statistics = dict.fromkeys(first_stage_f.index, effective_f) if len(first_stage_f) == 1 else first_stage_f
    return [
        f"The instruments are weak for {term} (F = {stat:.1f}), so its estimate and standard error mislead. "
        "Use the Anderson-Rubin test."
        for term, stat in statistics.items()
        if not stat >= WEAK_F
    ]
