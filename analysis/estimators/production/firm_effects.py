"""GNR's second stage where firms have fixed effects, and a test for them.

Productivity is phi - x b = omega + a firm's own level, and omega is linear in its lag. Gandhi, Navarro and Rivers
difference that level out. Merlevede and Theodorakopoulos (2021), eq. A.8 to A.10, add the equation in levels, as here.
"""

import numpy as np
import polars as pl
from scipy import linalg

from tradewake.analysis.estimators.fixed_effects import fixed_effects
from tradewake.analysis.estimators.production.polynomial import SINGULAR
from tradewake.analysis.estimators.production.sample import Sample
from tradewake.analysis.estimators.regression.rank import inverse_root
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.spillovers.gmm import Criterion, find_minima

PERSISTENT = (
    "Productivity is more persistent than its law of motion allows, as when firms have fixed effects. The "
    "elasticities of the predetermined inputs then take up those effects, and are likely too high. Compare "
    "firm_effects=True."
)
UNIT_ROOT = (
    "Productivity barely returns to a firm's own level, so the instruments are weak and firm effects ill-defined."
)
LEAST_SECOND_LAG = 0.05  # a smaller coefficient moves the elasticities little, however significant in a census


def system_gmm(sample: Sample, phi: np.ndarray, x: np.ndarray, start: np.ndarray | None) -> np.ndarray:
    """Omega's persistence, and then b. `x` is (rows, terms) and predetermined. There are year fixed effects."""
    now, third = sample.later, _with_two_lags(sample)
    if len(third) <= 4 * (x.shape[1] + 1):
        raise EstimationError(
            f"Too few observations: firm fixed effects need three years running, and {len(third):,} rows have them."
        )
    state = np.column_stack([phi, x])
    change = np.zeros_like(state)  # zero where the year before is missing, so that it is no instrument there
    change[now] = _less_yearly_means(state[now] - state[now - 1], sample.year[now])

    levels = _less_yearly_means(np.c_[state[now], state[now - 1]], sample.year[now])
    for_levels = _less_yearly_means(np.c_[change[now, 1:], change[now - 1]], sample.year[now])
    differences = _less_yearly_means(np.c_[change[third], change[third - 1]], sample.year[third])
    for_differences = _less_yearly_means(np.c_[x[third - 1], state[third - 2]], sample.year[third])

    # The one-step weights of Blundell and Bond (2000): neighbouring differences share an innovation.
    follows = np.diff(third) == 1
    neighbours = for_differences[1:][follows].T @ for_differences[:-1][follows]
    grams = 2 * for_differences.T @ for_differences - neighbours - neighbours.T, for_levels.T @ for_levels
    root = linalg.block_diag(*(inverse_root(gram, SINGULAR) for gram in grams)).T
    weighted = root @ np.r_[for_differences.T @ differences, for_levels.T @ levels]
    if len(weighted) < state.shape[1]:
        raise EstimationError("The inputs change too little within firms to allow for firm fixed effects.")
    criterion = Criterion(weighted, np.zeros(len(weighted)), x.shape[1])
    minima = find_minima(criterion, np.r_[0.5, np.zeros(x.shape[1])] if start is None else start)
    return min((theta for theta, _ in minima), key=criterion.value)


def signs_of_firm_effects(sample: Sample, omega: np.ndarray, degree: int) -> tuple[str, ...]:
    """Under a first-order law of motion, omega of two years ago tells nothing that last year's does not."""
    third, standard = _with_two_lags(sample), (omega - omega.mean()) / omega.std()
    powers = {f"lag_{power}": standard[third - 1] ** power for power in range(1, degree + 1)}
    rows = {"firm": sample.firm[third], "year": sample.year[third], "now": standard[third]}
    data = pl.DataFrame(rows | powers | {"second_lag": standard[third - 2]})
    try:
        results = fixed_effects(data, "now", "second_lag", "year", "firm", controls=list(powers))
    except EstimationError:
        return ()  # too short a panel to tell
    slope, error = results.params["second_lag"], results.std_errors["second_lag"]
    return (PERSISTENT,) if slope > max(LEAST_SECOND_LAG, 3 * error) else ()


def _with_two_lags(sample: Sample) -> np.ndarray:
    return sample.later[1:][np.diff(sample.later) == 1]


def _less_yearly_means(values: np.ndarray, year: np.ndarray) -> np.ndarray:
    period = year - year.min()
    sums = np.column_stack([np.bincount(period, column) for column in values.T])
    return values - sums[period] / np.bincount(period)[period, None]
