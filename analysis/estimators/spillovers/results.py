"""What the estimator returns, and the quantities that follow from its two steps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd

from tradewake.analysis.estimators.hypothesis import HypothesisTest
from tradewake.analysis.estimators.results import Aligned, Results
from tradewake.analysis.estimators.spillovers.bootstrap import BothSteps
from tradewake.analysis.estimators.spillovers.equations import Layout
from tradewake.analysis.estimators.spillovers.sample import Sample
from tradewake.analysis.estimators.spillovers.shares import share_periods
from tradewake.analysis.estimators.spillovers.specification import PERSISTENCE

ELASTICITIES = ["capital", "labour", "materials", "returns_to_scale"]


@dataclass(frozen=True)
class BootstrapTest(HypothesisTest):
    """A `HypothesisTest` whose statistic only the bootstrap gives a scale, as the weights are not efficient (C.3).

    Attributes
    ----------
    draws : tuple of float
        The statistic in each bootstrap draw.

    Examples
    --------
    >>> from tradewake.analysis.estimators.spillovers import BootstrapTest
    >>> BootstrapTest.of("the restrictions hold", 2.5, [1.0, 2.0, 2.4, 3.0]).pvalue
    0.25
    """

    draws: tuple[float, ...] = field(default=(), repr=False)

    @classmethod
    def of(cls, null: str, stat: float, draws: Sequence[float]) -> Self:
        return cls(null, stat, reason=None if draws else "there are no bootstrap draws", draws=tuple(draws))

    @property
    def pvalue(self) -> float:
        """The share of draws above the statistic, so 0 means less than one in their number."""
        return float(np.mean(np.array(self.draws) > self.stat)) if self.draws else np.nan

    def __str__(self) -> str:
        if self.reason:
            return super().__str__()
        return f"J = {self.stat:.4g}, p = {self.pvalue:.3f} from {len(self.draws)} draws (null: {self.null})"


@dataclass(frozen=True, kw_only=True, repr=False)
class SpilloverResults(Results):
    """`Results` whose `params` are persistence, the proxies, their interactions and the controls.

    The tables below have the columns `estimate` and `std_error`.

    Attributes
    ----------
    short_run, long_run : pandas.DataFrame
        The percent change in productivity for one standard deviation of each proxy.
    proxy_sd : pandas.Series
        That deviation: of the lagged proxy, net of the firm and time-varying fixed effects.
    elasticities : pandas.DataFrame
        Output elasticities by industry and input.
    mean_elasticities : pandas.DataFrame
        Their means, in which industries weigh by their firm-years.
    markups : pandas.DataFrame or None
        By year, under CES demand.
    productivity : numpy.ndarray
        For each row of the data, omega + phi of equation A.11. It is NaN where step one left the row out.
    residuals : numpy.ndarray
        The ex-post shock of step one, for the same rows.
    hansen : BootstrapTest
        The test of overidentifying restrictions.
    underidentification : mapping of BootstrapTest
        By proxy and interaction.
    draws : pandas.DataFrame
        `params` in each bootstrap draw that did not fail.
    failed_draws, clusters, iterations : int
    firms : int
        The number with an equation. One that changes industry or country counts once.
    moments : int
        The number of independent ones, beside those of the fixed effects.

    Examples
    --------
    >>> import numpy as np
    >>> from tradewake.analysis.estimators import productivity_spillovers
    >>> from tradewake.simulator import productivity as planted
    >>> rng, years = np.random.default_rng(0), range(2000, 2008)
    >>> country, industry = rng.integers(10, size=3000), rng.integers(2, size=3000)
    >>> proxies, owners = planted.draw_proxies(rng, (10, 2, 8, 1)), planted.draw_ownership(rng, 3000, 8)
    >>> truth = planted.draw_production(rng, country, industry, years, proxies, owners, planted.Planted([0.4]))
    >>> data = planted.as_frame(truth, country, industry, years, {"up_ex": proxies[country, industry, :, 0]})
    >>> results = productivity_spillovers(data, "up_ex", draws=5)
    >>> list(results.short_run.columns), results.elasticities.shape, results.draws.shape
    (['estimate', 'std_error'], (8, 2), (5, 2))
    """

    draws: pd.DataFrame
    failed_draws: int
    clusters: int
    firms: int
    moments: int
    iterations: int
    hansen: BootstrapTest
    underidentification: Mapping[str, BootstrapTest]
    proxy_sd: pd.Series
    short_run: pd.DataFrame
    long_run: pd.DataFrame
    elasticities: pd.DataFrame
    mean_elasticities: pd.DataFrame
    markups: pd.DataFrame | None
    productivity: np.ndarray

    @property
    def summary(self) -> str:
        under = [f"Underidentification: {test}" for test in self.underidentification.values()]
        return "\n".join([super().summary, f"Hansen: {self.hansen}", *under])


def _estimates(fit: BothSteps) -> np.ndarray:
    return np.where(fit.step_two.identified, fit.step_two.theta, np.nan)


def law_of_motion(sample: Sample, fit: BothSteps) -> np.ndarray:
    theta = _estimates(fit)
    return np.r_[theta[0], theta[1 + Layout.of(sample).technology :][: len(sample.terms)]]


def _markup(sample: Sample, fit: BothSteps) -> float:
    """That of a year whose factor is 1."""
    return 1 / _estimates(fit)[Layout.of(sample).technology] if sample.spec.industry_output else 1.0


def markups(sample: Sample, fit: BothSteps) -> np.ndarray:
    return np.where(fit.step_one.rows.any(axis=0), _markup(sample, fit) / fit.step_one.year_factor, np.nan)


def elasticities(sample: Sample, fit: BothSteps) -> np.ndarray:
    """Industries by ELASTICITIES. They are of output: under CES, those of sales times the markup."""
    one = fit.step_one
    capital, labour = _estimates(fit)[1 : 1 + 2 * len(sample.industries)].reshape(2, -1)
    materials = np.where(one.rows.any(axis=1), one.materials[:, 0] / one.year_factor[0], np.nan)
    return np.column_stack([capital, labour, materials, capital + labour + materials]) * _markup(sample, fit)


def mean_elasticities(sample: Sample, fit: BothSteps) -> np.ndarray:
    values = elasticities(sample, fit)
    weights = fit.step_one.rows.sum(axis=1) * np.isfinite(values).all(axis=1)
    return weights @ np.nan_to_num(values) / weights.sum() if weights.any() else np.full(len(ELASTICITIES), np.nan)


def ex_post_shock(sample: Sample, fit: BothSteps) -> np.ndarray:
    industry, period = sample.cell_industry[sample.cell], share_periods(sample)[0]
    return fit.step_one.fitted[industry, period] - sample.panel[sample.spec.columns.share]


def productivity(sample: Sample, fit: BothSteps, rows: int) -> np.ndarray:
    """Equation A.5, with the firm effect left in. Under CES it is in terms of sales, and holds demand shocks."""
    panel, c, one = sample.panel, sample.spec.columns, fit.step_one
    industry, period = sample.cell_industry[sample.cell], share_periods(sample)[0]
    capital, labour, materials, _ = elasticities(sample, fit)[industry].T
    inverse_markup = one.year_factor[period] / _markup(sample, fit)
    inputs = capital * panel[c.capital] + labour * panel[c.labour] + materials * panel[c.materials]
    demand = panel[sample.spec.industry_output] if sample.spec.industry_output else 0
    values = panel[c.output] - ex_post_shock(sample, fit) - inverse_markup * inputs - (1 - inverse_markup) * demand
    return Aligned(values, panel.position, rows).expand()


def with_std_errors(estimate: np.ndarray, draws: Sequence[np.ndarray], index: pd.Index) -> pd.DataFrame:
    """Equation C.1, over the draws that identify each number."""
    errors = pd.DataFrame(np.reshape(draws, (len(draws), estimate.size))).std().to_numpy()
    return pd.DataFrame({"estimate": estimate.ravel(), "std_error": errors}, index)


def effect_sizes(params: pd.Series, cov: pd.DataFrame, sd: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Footnote 27. The long run's standard error is by the delta method, as one draw of rho near 1 would swamp it."""
    b, variance = params[sd.index], pd.Series(np.diag(cov), cov.index)
    multiplier = 1 / (1 - params[PERSISTENCE]) if abs(params[PERSISTENCE]) < 1 else np.nan
    total = b * multiplier
    long_variance = variance[sd.index] + 2 * total * cov[PERSISTENCE][sd.index] + total**2 * variance[PERSISTENCE]
    short = pd.DataFrame({"estimate": b, "std_error": np.sqrt(variance[sd.index])})
    long = pd.DataFrame({"estimate": total, "std_error": np.sqrt(long_variance) * multiplier})
    return short.mul(100 * sd, axis=0), long.mul(100 * sd, axis=0)
