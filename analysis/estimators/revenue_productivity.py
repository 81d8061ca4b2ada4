"""Revenue productivity where materials are Leontief. Almunia, Antràs, Lopez-Rodriguez and Morales, appendix F.1."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg

from tradewake.analysis.estimators.arguments import FIRM_ID, firm_column, takes_synonyms
from tradewake.analysis.estimators.panel import Frame, make_panel
from tradewake.analysis.estimators.regression.absorption import FixedEffects
from tradewake.analysis.estimators.regression.sample import without_gaps
from tradewake.analysis.estimators.results import Aligned, EstimationError, Summarised, summarise

FEWEST = 20  # firm-years that follow another


@dataclass(frozen=True, repr=False)
class RevenueProductivity(Summarised):
    """A translog revenue function, and the productivity that it implies. There are no standard errors.

    Attributes
    ----------
    params : pandas.Series
        The mean revenue elasticities of `labour` and `capital`, the persistence `rho`, and the elasticity of demand
        `sigma` where it is defined.
    coefficients : pandas.Series
        Of the translog, in logs: l, k, ll, kk and lk.
    productivity : numpy.ndarray
        For each row of the data, in logs and net of each year's mean. It is NaN where a row was left out.
    residuals : numpy.ndarray
        The measurement error in log revenue, for the same rows.
    nobs, dropped, warnings, summary
        As in `Results`.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import revenue_productivity
    >>> sales, employment, capital = np.random.default_rng(0).lognormal(0, 0.2, (3, 400))
    >>> firm, year = np.divmod(np.arange(400), 4)
    >>> data = pl.DataFrame(dict(firm_id=firm, year=year, sales=sales, employment=employment, capital=capital))
    >>> results = revenue_productivity(data.with_columns(wage_bill=0.3 * sales, materials=0.5 * sales))
    >>> results.params[["labour", "sigma"]].round(2).to_dict(), results.nobs
    ({'labour': 0.3, 'sigma': 5.0}, 400)
    """

    params: pd.Series
    coefficients: pd.Series
    productivity: np.ndarray
    nobs: int
    dropped: dict[str, int]
    warnings: tuple[str, ...]
    residuals: np.ndarray

    @property
    def resids(self) -> np.ndarray:
        return self.residuals

    @property
    def summary(self) -> str:
        return summarise(self.params.to_frame("estimate"), self.nobs, self.dropped, self.warnings)


@takes_synonyms
def revenue_productivity(
    data: Frame,
    revenue: str = "sales",
    labour: str = "employment",
    capital: str = "capital",
    wage_bill: str = "wage_bill",
    materials: str | None = "materials",
    firm: str = FIRM_ID,
    year: str = "year",
) -> RevenueProductivity:
    """Revenue productivity where materials are Leontief: Almunia, Antràs, Lopez-Rodriguez and Morales, appendix F.1.

    Parameters
    ----------
    data : polars or pandas DataFrame
        One sector and period, with one row for each firm and year. Columns are in levels, not logs.
    revenue : str, default "sales"
        `y` is the same argument.
    labour, capital, wage_bill : str, default "employment", "capital" and "wage_bill"
        A row needs positive values of these and of `revenue`.
    materials : str or None, default "materials"
        Only `sigma`, the elasticity of demand, needs them.
    firm : str, default "firm_id", or else "id"
    year : str, default "year"

    Returns
    -------
    RevenueProductivity
        The elasticities, and `productivity` for each row of the data.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import revenue_productivity
    >>> omega, k, noise = np.random.default_rng(0).normal(0, 0.3, (3, 3000, 5))
    >>> for t in range(1, 5):
    ...     omega[:, t] += 0.7 * omega[:, t - 1]
    >>> revenue, (firm, year) = np.exp((0.2 * k + omega) / 0.6), np.indices(k.shape)
    >>> columns = dict(firm_id=firm, year=year, sales=revenue * np.exp(noise / 10), capital=np.exp(k))
    >>> columns |= dict(employment=0.4 * revenue, wage_bill=0.4 * revenue)
    >>> data = pl.DataFrame({name: values.ravel() for name, values in columns.items()})
    >>> results = revenue_productivity(data, materials=None)
    >>> results.params.round(1).to_dict(), results.productivity.shape
    ({'labour': 0.4, 'capital': 0.2, 'rho': 0.7}, (15000,))
    """
    firm = firm_column(data, firm)
    inputs = [revenue, labour, capital, wage_bill]
    panel = make_panel(data, firm, year, [*inputs, *([materials] if materials else [])])
    panel.require_consecutive_years(year)
    levels = np.column_stack([panel[name] for name in inputs])
    usable = np.asarray((levels > 0).all(axis=1))
    earlier = panel.earlier(1)
    follows = usable & (earlier >= 0) & usable[earlier]
    if follows.sum() < FEWEST:
        raise EstimationError(
            f"Productivity needs {FEWEST} firm-years with positive {', '.join(inputs)}, that year and the one before."
        )
    r, el, k, w = np.log(np.where(usable[:, None], levels, np.nan)).T
    mean_l, mean_k = el[usable].mean(), k[usable].mean()
    el, k = el - mean_l, k - mean_k  # or squares would cost digits

    b_l, twice_ll, b_lk = _labour(np.column_stack([np.ones(usable.sum()), el[usable], k[usable]]), (w - r)[usable])
    error = r - w + np.log(b_l + twice_ll * el + b_lk * k)
    net = r - b_l * el - twice_ll / 2 * el**2 - b_lk * el * k - error
    now = np.column_stack([net, k, k**2])
    years = panel.year[follows]
    rho, (b_k, b_kk), notes = _capital(_within(now[follows], years), _within(now[earlier[follows]], years))

    within = _within((net - b_k * k - b_kk * k**2)[usable, None], panel.year[usable])[:, 0]
    productivity, residuals = (Aligned(x, panel.position[usable], len(data)).expand() for x in (within, error[usable]))
    params = {"labour": b_l, "capital": b_k, "rho": rho}
    if materials and (known := usable & (panel[materials] >= 0)).any():
        kappa = np.exp(np.mean(np.log(panel[materials][known] + levels[known, 3]) - r[known]))  # eq. F.8
        if kappa < 1:
            params["sigma"] = 1 / (1 - kappa)
        else:
            notes.append("Materials and wages exceed revenue on average, so no elasticity of demand fits.")
    translog = {"l": b_l - twice_ll * mean_l - b_lk * mean_k, "k": b_k - 2 * b_kk * mean_k - b_lk * mean_l}
    translog |= {"ll": twice_ll / 2, "kk": b_kk, "lk": b_lk}
    dropped = {"no firm or year": panel.unnamed, "missing or not positive": int((~usable).sum())}
    return RevenueProductivity(
        pd.Series(params), pd.Series(translog), productivity, int(usable.sum()), dropped, tuple(notes), residuals
    )


def _within(columns: np.ndarray, year: np.ndarray) -> np.ndarray:
    return FixedEffects([without_gaps(year - year.min())]).absorb(columns.copy())


def _labour(z: np.ndarray, log_share: np.ndarray) -> np.ndarray:
    """Solves E[z (ln zb - ln share)] = 0. That is a convex function's slope, so it has one root."""
    if np.linalg.matrix_rank(z) < z.shape[1]:
        raise EstimationError("Productivity needs labour and capital that vary, and not in step.")
    b = np.array([np.exp(log_share.mean()), 0, 0])
    for _ in range(200):
        if (fitted := z @ b).min() <= 0:  # by rounding, where the root leaves some firm next to no elasticity
            break
        moments = z.T @ (np.log(fitted) - log_share)
        if abs(moments).max() < 1e-9 * len(z):
            return b
        step = np.linalg.lstsq(z.T @ (z / fitted[:, None]), moments)[0]
        b = b - step / max(1, (z @ step / fitted).max() / 0.9)  # every elasticity stays positive
    raise EstimationError("The labour elasticities did not converge. Look for firms with extreme sizes or wage shares.")


def _capital(now: np.ndarray, before: np.ndarray) -> tuple[float, np.ndarray, list[str]]:
    """Eq. F.9, with k, k² and last year's net revenue as instruments. Columns are net revenue, k and k².

    The moments are Z'(now - rho before)(1, -b)' = 0, so their roots are generalised eigenvalues, and none is missed.
    Of several, the one with the smallest innovations stands.
    """
    z = np.linalg.qr(np.column_stack([now[:, 1:], before[:, 0]]))[0]
    values, vectors = linalg.eig(z.T @ now, z.T @ before)
    roots = [
        (float(np.var((now - rho * before) @ vector)), rho, -vector[1:])
        for rho, found, is_real in zip(values.real, vectors.real.T, values.imag == 0, strict=True)
        if is_real and np.isfinite(rho) and abs(found[0]) > 1e-9
        for vector in [found / found[0]]
    ]
    if not roots or np.linalg.matrix_rank(now - before, rtol=1e-9) < 3:
        raise EstimationError("The capital elasticities are not identified. Capital must change within firms.")
    _, rho, b = min(roots, key=lambda root: root[0])
    odd = "The capital elasticity or the persistence lies outside 0 to 1."
    return float(rho), b, [] if 0 <= rho <= 1 and 0 <= b[0] <= 1 else [odd]
