"""Step one (A.3): the material share gives the elasticity of materials and the ex-post shock.

With Cobb-Douglas, s = ln(a_m E) - eps, and least squares is a mean by industry. CES demand adds a year effect, the log
of the inverse markup, up to a constant that step two finds. A period is a year under CES, and otherwise all years.
"""

from dataclasses import dataclass

import numpy as np

from tradewake.analysis.estimators.regression.rank import inverse_root
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.spillovers.algebra import TOLERANCE
from tradewake.analysis.estimators.spillovers.sample import Sample


@dataclass(frozen=True)
class StepOne:
    rows: np.ndarray  # industries by periods: how many
    fitted: np.ndarray  # industries by periods: the fitted log share, so that eps = fitted - s
    expected_shock: np.ndarray  # by industry: E, the mean of exp(eps)
    year_factor: np.ndarray  # by period: exp of the year effect, whose mean over rows is 0

    @property
    def materials(self) -> np.ndarray:
        """Industries by periods: the elasticity of sales to materials."""
        return np.exp(self.fitted) / self.expected_shock[:, None]


def share_periods(sample: Sample) -> tuple[np.ndarray, int]:
    """Each row's period, and how many there are."""
    return (sample.period, len(sample.years)) if sample.spec.industry_output else (np.zeros_like(sample.period), 1)


def share_sums(sample: Sample, row_weights: np.ndarray) -> np.ndarray:
    """Sums of 1, s and exp(-s): cells by periods by three."""
    period, periods = share_periods(sample)
    share, cells = sample.panel[sample.spec.columns.share], len(sample.cell_industry)
    sums = [
        np.bincount(sample.cell * periods + period, row_weights * x, cells * periods)
        for x in (1, share, np.exp(-share))
    ]
    return np.stack(sums, axis=1).reshape(cells, periods, 3)


def fit_shares(sample: Sample, sums: np.ndarray, cell_weights: np.ndarray) -> StepOne:
    by_industry = np.zeros((len(sample.industries), *sums.shape[1:]))
    np.add.at(by_industry, sample.cell_industry, cell_weights[:, None, None] * sums)
    rows, shares, inverse_shares = np.moveaxis(by_industry, 2, 0)
    in_industry, in_period = rows.sum(axis=1), rows.sum(axis=0)
    divisor = np.maximum(in_industry, 1)  # a draw can lack an industry

    by_period = rows / divisor[:, None]  # of an industry's rows over the periods
    root = inverse_root(np.diag(in_period) - rows.T @ by_period, TOLERANCE, in_period)
    if root.shape[1] < np.count_nonzero(in_period) - 1:
        raise EstimationError("Markups cannot be compared across years, because no industry links all the years.")
    year_effect = root @ root.T @ (shares.sum(axis=0) - by_period.T @ shares.sum(axis=1))
    year_effect -= np.average(year_effect, weights=in_period)
    fitted = (shares.sum(axis=1) / divisor - by_period @ year_effect)[:, None] + year_effect
    expected = (np.exp(fitted) * inverse_shares).sum(axis=1) / divisor
    return StepOne(rows, fitted, np.where(in_industry > 0, expected, 1), np.exp(year_effect))
