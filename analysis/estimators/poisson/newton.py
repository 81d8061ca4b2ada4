"""Newton's method for the Poisson likelihood. Each step is a weighted regression by the core."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tradewake.analysis.estimators.regression.design import Design
from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import compress

LOG_RANGE = 230  # means stay within 1e-100 and 1e100 of the outcome's, so that their squares are numbers


@dataclass(frozen=True)
class Step:
    log_mean: np.ndarray  # (rows,), before the step
    change: np.ndarray  # (rows,): Newton's full step, a combination of the terms and the fixed effects


def mean_and_curvature(y: np.ndarray, log_mean: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The curvature is the mean. Its floor keeps the digits of (y - mean) / curvature, and moves no solution."""
    mean = np.exp(log_mean.clip(-LOG_RANGE, LOG_RANGE))
    return mean, np.maximum(mean, 1e-8 * y)


def newton_steps(
    design: Design, terms: Sequence[str], y: np.ndarray, offset: np.ndarray, weights: np.ndarray
) -> Iterator[Step]:
    """For as long as there is a step to take. `y` is of the order of 1, and positive somewhere in each fixed effect."""
    x = design.partialled(terms, []) / design.root_weights[:, None] if terms else np.empty((len(y), 0))
    effects = [(codes, np.bincount(codes, weights * y)) for codes in design.effect_codes]
    log_mean = offset - offset.max()
    while True:
        # Given the rest, a fixed effect has a closed form. Newton alone would lower a small firm's by 1 in each step.
        for codes, totals in effects:
            fitted = np.bincount(codes, weights * mean_and_curvature(y, log_mean)[0])
            log_mean = log_mean + np.log(totals / fitted)[codes]
        mean, curvature = mean_and_curvature(y, log_mean)
        root, working = np.sqrt(weights * curvature), (y - mean) / curvature
        columns = np.empty((len(y), 1 + len(terms)), order="F")
        columns[:, 0], columns[:, 1:] = working * root, x * root[:, None]
        small = compress(design.weighted_effects(root).absorb(columns))
        try:
            slopes = least_squares(small[:, 0], small[:, 1:]).params
        except np.linalg.LinAlgError:
            return
        change = working - columns @ np.r_[1, -slopes] / root
        if not np.isfinite(change).all():
            return
        yield Step(log_mean, change)
        x = columns[:, 1:] / root[:, None]  # nearly absorbed already under the next weights
        log_mean = log_mean + _shortened(change, y, log_mean, weights)


def _shortened(change: np.ndarray, y: np.ndarray, log_mean: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Halved until the likelihood rises, which it must once no log mean rises by more than 1."""
    mean = mean_and_curvature(y, log_mean)[0]
    while change.max() > 1 and weights @ (y * change - mean_and_curvature(y, log_mean + change)[0] + mean) <= 0:
        change = change / 2
    return change
