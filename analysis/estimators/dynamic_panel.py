"""Difference GMM (Arellano and Bond 1991) and system GMM (Blundell and Bond 1998)."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral
from typing import get_args

import numpy as np
import pandas as pd

from tradewake.analysis.estimators import dynamic_gmm
from tradewake.analysis.estimators.arguments import ID, Lags, Names, as_lags, as_names, firm_column, takes_synonyms
from tradewake.analysis.estimators.dynamic_equations import Equations, Model, Term, Where
from tradewake.analysis.estimators.dynamic_gmm import SINGULAR, FirstWeights, Products, Step
from tradewake.analysis.estimators.hypothesis import HypothesisTest
from tradewake.analysis.estimators.panel import Frame, Panel, make_panel
from tradewake.analysis.estimators.regression.rank import independent_in, inverse_root
from tradewake.analysis.estimators.results import Aligned, EstimationError, Results

FEW_FIRMS = 20
MAX_INSTRUMENTS = 5000  # their cross products alone then take 200 MB
NEARLY_COLLINEAR = 1e9
FEWER = "Pass collapse=True, or give the lags in gmm an end."
VALID = "the instruments are valid"


@dataclass(frozen=True, kw_only=True, repr=False)
class DynamicPanelResults(Results):
    """`Results` of difference or system GMM. A lag is named like "L1.n", and a year effect like "year=1980".

    Attributes
    ----------
    firms : int
        The number with an equation.
    instruments : int
        The number that are not collinear.
    hansen, sargan : HypothesisTest
        The tests of overidentifying restrictions. Sargan's needs errors that are independent and alike.
    ar1, ar2, ar3 : HypothesisTest
        Arellano and Bond's tests for autocorrelation in the differenced errors. The first should reject; the second
        should not.
    uncorrected_std_errors : pandas.Series or None
        Those of two steps without Windmeijer's correction.
    residuals : numpy.ndarray
        For each row of the data. They are in differences, or in a system in levels, where they hold the firm's fixed
        effect. `nobs` of them are not NaN.
    differenced_residuals : numpy.ndarray
        Those in differences, also in a system.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import dynamic_panel
    >>> firm, year = np.divmod(np.arange(3000), 6)
    >>> data = pl.DataFrame({"id": firm, "year": year, "n": np.random.default_rng(0).normal(size=3000)})
    >>> results = dynamic_panel(data, "n", {"n": 1}, gmm="n")
    >>> print(results.nobs, np.isfinite(results.residuals).sum(), results.hansen.df, results.ar1.pvalue < 0.01)
    2000 2000 9 True
    """

    firms: int
    instruments: int
    hansen: HypothesisTest
    sargan: HypothesisTest
    ar1: HypothesisTest
    ar2: HypothesisTest
    ar3: HypothesisTest
    uncorrected_std_errors: pd.Series | None
    _differenced_residuals: Aligned

    @property
    def differenced_residuals(self) -> np.ndarray:
        return self._differenced_residuals.expand()

    @property
    def summary(self) -> str:
        tests = {"Hansen": self.hansen, "AR(1)": self.ar1, "AR(2)": self.ar2}
        counts = [f"Firms: {self.firms:,}", f"Instruments: {self.instruments:,}"]
        return "\n".join([super().summary, *counts, *(f"{name}: {test}" for name, test in tests.items())])


@takes_synonyms
def dynamic_panel(
    data: Frame,
    y: str,
    x: Lags,
    gmm: Names | Mapping[str, tuple[int, int | None]],
    firm: str = ID,
    year: str = "year",
    *,
    system: bool = False,
    steps: int = 2,
    year_effects: bool = True,
    collapse: bool = False,
    iv: Lags | None = None,
    iv_in: Where = "both",
    years_in: Where = "both",
    first_weights: FirstWeights = "full",
) -> DynamicPanelResults:
    """A dynamic panel with firm fixed effects, by difference GMM or system GMM.

    Standard errors are clustered by firm, with Windmeijer's correction after two steps and no small-sample factor.

    Parameters
    ----------
    data : polars or pandas DataFrame
        One row for each firm and year. Lags follow the calendar.
    y : str
        The outcome.
    x : dict, str or list of str
        The lags of each regressor, such as ``{"n": [1, 2], "w": [0, 1]}``. A name stands for its column at lag 0.
    gmm : dict, str or list of str
        Each variable's first and last lag as an instrument for the differences, such as ``{"n": (2, 4)}``. None as the
        last is all that there are. A name stands for ``(2, None)``.
    firm : str, default "id", or else "firm_id"
    year : str, default "year"
    system : bool, default False
        Add the equations in levels, instrumented by lagged changes (Blundell and Bond 1998), to those in differences
        (Arellano and Bond 1991).
    steps : {1, 2}, default 2
        The second step weighs the moments by their covariance in the first.
    year_effects : bool, default True
        Add a dummy for each year.
    collapse : bool, default False
        One instrument for each lag, in place of one for each lag and year.
    iv : dict, str or list of str, optional
        Ordinary instruments, as in `x`. By default they are the regressors whose variable is not in `gmm`.
        `instruments` is the same argument.
    iv_in, years_in : {"both", "differences", "levels"}, default "both"
        Which equations of a system the ordinary instruments, and the year dummies, instrument.
    first_weights : {"full", "blocks", "identity"}, default "full"
        The first step's H: xtabond2's h(3), h(2) and h(1).

    Returns
    -------
    DynamicPanelResults
        The estimates, with the tests of Hansen, Sargan, and Arellano and Bond.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import dynamic_panel
    >>> rng = np.random.default_rng(0)
    >>> n = rng.normal(size=(5000, 30)) + rng.normal(size=(5000, 1))
    >>> for t in range(1, 30):
    ...     n[:, t] += 0.6 * n[:, t - 1]
    >>> firm, year = np.divmod(np.arange(40_000), 8)
    >>> data = pl.DataFrame({"firm_id": firm, "year": year, "n": n[:, -8:].ravel()})
    >>> print(dynamic_panel(data, "n", {"n": [1]}, gmm={"n": (2, None)}, system=True).params["L1.n"].round(1))
    0.6
    """
    firm = firm_column(data, firm)
    if not isinstance(gmm, Mapping):
        gmm = dict.fromkeys(as_names(gmm), (2, None))
    terms = _terms(x, "x")
    ordinary = [term for term in terms if term[0] not in gmm] if iv is None else _terms(iv, "iv")
    model = Model(y, terms, ordinary, gmm, system, collapse, year_effects, iv_in, years_in)
    _check_model(model, steps, first_weights)
    panel = make_panel(data, firm, year, [y, *(name for name, _ in terms + ordinary), *gmm])
    panel.require_consecutive_years(year)
    equations = Equations(panel, model)
    names = [f"L{lag}.{name}" if lag else name for name, lag in terms]
    names += ["constant"] if system else []
    names += [f"{year}={t}" for t in equations.effect_years]
    _check_size(equations, model, names)

    products = dynamic_gmm.cross_products(equations, first_weights)
    _check_terms(products.xx, names, len(terms))
    root = inverse_root(products.zhz, SINGULAR, is_relative=True)
    instruments = root.shape[1]
    _check_instruments(equations, model, products, instruments)
    first = dynamic_gmm.solve(products, root)
    moment_cov, squares = dynamic_gmm.moment_covariance(equations, first.beta)
    if squares <= 1e-20 * products.yy:
        raise EstimationError(f"The terms fit the changes in {y} exactly, which leaves nothing for a standard error.")
    efficient = dynamic_gmm.efficient_root(first, moment_cov) if instruments < equations.firms else None
    second = None if efficient is None else dynamic_gmm.solve(products, efficient)

    final, cov, uncorrected = first, first.influence @ moment_cov @ first.influence.T, None
    if steps == 2:
        if second is None:
            raise EstimationError(
                f"{instruments:,} instruments are too many for {equations.firms:,} firms, or for the firms of some "
                f"years, so the second step has no weights. {FEWER} Or leave out thin years, or pass steps=1."
            )
        final, cov = second, dynamic_gmm.windmeijer(equations, first, second, cov)
        uncorrected = pd.Series(np.sqrt(np.diag(second.bread)), names, name="std_error")
    ar1, ar2, ar3 = dynamic_gmm.autocorrelation(equations, final, cov, (1, 2, 3))
    spare = instruments - len(names)
    # Sargan's statistic needs H to be the errors' covariance, up to the shocks' variance: half that of their changes.
    variance = None if system or first_weights == "identity" else squares / (2 * equations.differences)

    def aligned(*, differenced: bool) -> Aligned:
        return Aligned(equations.residuals(final.beta, differenced=differenced), panel.position, len(data))

    in_differences = aligned(differenced=True)
    return DynamicPanelResults(
        params=pd.Series(final.beta, names, name="estimate"),
        cov=pd.DataFrame((cov + cov.T) / 2, names, names),
        nobs=equations.nobs,
        df=math.inf,
        dropped=_dropped(panel, model, equations.nobs),
        warnings=_warnings(products, root, equations.firms),
        firms=equations.firms,
        instruments=instruments,
        hansen=_overidentification(second, 1.0, spare, "the instruments are too many for the firms"),
        sargan=_overidentification(first, variance, spare, "the first step's weights are not the efficient ones"),
        ar1=ar1,
        ar2=ar2,
        ar3=ar3,
        uncorrected_std_errors=uncorrected,
        _differenced_residuals=in_differences,
        _residuals=aligned(differenced=False) if system else in_differences,
    )


def _is_lag(value: object) -> bool:
    return isinstance(value, Integral) and int(value) >= 0


def _terms(lags: Lags, argument: str) -> list[Term]:
    with suppress(TypeError):
        by_name = as_lags(lags)
        terms = [(name, lag) for name, some in by_name.items() for lag in some]
        if all(isinstance(name, str) and _is_lag(lag) for name, lag in terms) and all(by_name.values()):
            return terms
    raise EstimationError(f'{argument} must give each variable a list of lags from 0 up, such as {{"w": [0, 1]}}.')


def _check_model(model: Model, steps: int, first_weights: FirstWeights) -> None:
    if steps not in (1, 2):
        raise EstimationError("steps must be 1 or 2.")
    if first_weights not in get_args(FirstWeights):
        raise EstimationError('first_weights must be "full", "blocks" or "identity".')
    for argument, where in (("iv_in", model.iv_in), ("years_in", model.years_in)):
        if where not in get_args(Where) or (where == "levels" and not model.system):
            raise EstimationError(f'{argument} must be "both", "differences" or, with system=True, "levels".')
    if not all(isinstance(name, str) and _is_range(lags) for name, lags in model.gmm.items()):
        raise EstimationError('gmm must give each variable a first and a last lag, such as {"n": (2, None)}.')
    if not model.x or (model.y, 0) in model.x:
        raise EstimationError(f"x needs at least one term, and can hold {model.y} only from lag 1.")
    own = [lag for name, lag in model.iv if name == model.y]
    in_levels = model.system and model.iv_in != "differences"
    if (own and (min(own) < 2 or in_levels)) or model.gmm.get(model.y, (2, None))[0] < 2:
        raise EstimationError(
            f"{model.y} is correlated with the error, so it is a valid instrument only from lag 2, and only for "
            f'the differences. Put "{model.y}": (2, None) in gmm.'
        )


def _is_range(lags: object) -> bool:
    if not isinstance(lags, Sequence) or len(lags) != 2 or not _is_lag(lags[0]):
        return False
    return lags[1] is None or (_is_lag(lags[1]) and lags[1] >= lags[0])


def _check_size(equations: Equations, model: Model, names: Sequence[str]) -> None:
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise EstimationError(f"More than one term is called {', '.join(repeated)}.")
    if not equations.differences or equations.nobs <= len(names) or equations.firms <= len(model.x) + model.system:
        run = max(lag for _, lag in (*model.x, *model.iv)) + 2
        raise EstimationError(
            f"{equations.differences:,} usable differences of {equations.firms:,} firms are too few for "
            f"{len(names)} terms. With these lags, a difference takes {run} years in a row."
        )
    if equations.instruments > MAX_INSTRUMENTS:
        raise EstimationError(f"{equations.instruments:,} instruments are too many to compute with. {FEWER}")


def _check_terms(xx: np.ndarray, names: Sequence[str], own: int) -> None:
    """Blame the user's terms, not the constant or the year effects, and the later of two."""
    order = np.roll(np.arange(len(names)), -own)
    kept = independent_in(xx[np.ix_(order, order)], 10 * SINGULAR)[-own:]
    if collinear := [name for name, varies in zip(names, kept, strict=False) if not varies]:
        raise EstimationError(
            f"These terms do not vary beyond the fixed effects and the terms before them: {', '.join(collinear)}. "
            "Leave them out."
        )


def _check_instruments(equations: Equations, model: Model, products: Products, independent: int) -> None:
    filled = {equations.sources[i] for i in np.flatnonzero(np.diag(products.zhz))}
    if idle := [name for name in model.gmm if name not in filled]:
        raise EstimationError(f"The data hold none of the lags that gmm asks for of {', '.join(idle)}.")
    if independent < equations.terms:
        raise EstimationError(
            f"{equations.terms} terms, counting any constant and year effects, need as many instruments, "
            f"but there are {independent}. Add lags to gmm, or variables to iv."
        )


def _overidentification(step: Step | None, variance: float | None, df: int, reason: str) -> HypothesisTest:
    if not df:
        return HypothesisTest.undefined(VALID, "there are no more instruments than terms", df)
    if step is None or variance is None:
        return HypothesisTest.undefined(VALID, reason, df)
    return HypothesisTest(VALID, float(step.criterion / variance), df)


def _dropped(panel: Panel, model: Model, nobs: int) -> dict[str, int]:
    current = [model.y, *(name for name, lag in (*model.x, *model.iv) if not lag)]
    missing = int(np.any([np.isnan(panel[name]) for name in current], axis=0).sum())
    return {"no firm or year": panel.unnamed, "missing values": missing, "missing lags": len(panel) - missing - nobs}


def _warnings(products: Products, root: np.ndarray, firms: int) -> tuple[str, ...]:
    notes, instruments = [], root.shape[1]
    # The inverse of the smallest eigenvalue kept, with the instruments at unit length.
    if np.max(np.diag(products.zhz) @ root**2) > NEARLY_COLLINEAR:
        notes.append(
            "The instruments are so nearly collinear that rounding may show in the results. "
            "If a variable's mean dwarfs its variation, subtract the mean."
        )
    if collinear := np.count_nonzero(np.diag(products.zhz)) - instruments:
        notes.append(f"Instruments left out, and not counted, because they are collinear with the others: {collinear}.")
    if 2 * instruments > firms:
        notes.append(
            f"{instruments:,} instruments are many for {firms:,} firms. That biases the estimates toward least "
            f"squares and weakens Hansen's test. {FEWER}"
        )
    if firms < FEW_FIRMS:
        notes.append(f"There are only {firms} firms, and the standard errors and tests assume many.")
    return tuple(notes)
