"""Solve exactly identified moments, E[xi z] = 0, and choose among their roots."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy import optimize
from scipy.stats import qmc

from tradewake.analysis.estimators.production.fit import MethodFit
from tradewake.analysis.estimators.production.motion import LawOfMotion
from tradewake.analysis.estimators.results import EstimationError

TOLERANCE = 1e-8  # at a root, for the correlation of xi with any instrument
STARTS = 32  # for each input
REACH = 1.0  # how far an elasticity may move in a bootstrap draw and still be the same root
PLAUSIBLE = (-0.1, 1.5)  # for an elasticity; a little below zero, so that noise alone does not rule out a small one
POSSIBLE = (-1, 2)  # a root beyond these is no answer
WEAK = "The instruments may be weak here. Try markov_degree=1, a broader industry or another method."


def spread_out(inputs: int, count: int) -> np.ndarray:
    """Elasticities that cover -0.25 to 1.5 evenly. They are the same every time: no seed is involved."""
    return -0.25 + 1.75 * qmc.Halton(inputs, scramble=False).random(count)


def derivative(
    function: Callable[[np.ndarray], float | np.ndarray], point: np.ndarray, step: float = 1e-5
) -> np.ndarray:
    return np.array([function(point + h) - function(point - h) for h in step * np.eye(len(point))]).T / (2 * step)


def find_roots(motion: LawOfMotion, starts: Iterable[np.ndarray]) -> list[np.ndarray]:
    """The distinct roots reached. A mere minimum of the moments is not one, nor is a point on a line of roots."""

    def moments(shift: np.ndarray) -> np.ndarray:
        return motion.innovation(shift)[1]

    roots: list[np.ndarray] = []
    for start in starts:
        shift = optimize.root(moments, start, method="hybr", options={"xtol": 1e-11, "factor": 1.0}).x
        if any(np.allclose(shift, root, rtol=1e-4, atol=1e-4) for root in roots):
            continue
        if imbalance(motion, shift) < TOLERANCE and np.linalg.svd(derivative(moments, shift))[1][-1] > 1e-7:
            roots.append(shift)
    return roots


def imbalance(motion: LawOfMotion, shift: np.ndarray) -> float:
    """The largest correlation of xi with an instrument."""
    variance, moments = motion.innovation(shift)
    return float(abs(moments).max() / np.sqrt(variance)) if variance > 1e-12 else np.inf


def solve(
    motion: LawOfMotion,
    starts: Iterable[np.ndarray],
    elasticities: Callable[[np.ndarray], np.ndarray],
    wanted: Sequence[float] | None,
    spurious: Callable[[np.ndarray], bool] = lambda shift: False,
) -> list[np.ndarray]:
    """Roots, best first: plausible ones, of those the ones not `spurious`, of those the nearest to least squares.

    With `wanted` elasticities, the nearest to those comes first.
    """
    least_squares = np.zeros(len(motion.least_squares))
    roots = find_roots(motion, [least_squares, *starts])
    if not roots:
        raise EstimationError(f"The second stage did not converge: no root of the moment conditions was found. {WEAK}")

    def rank(shift: np.ndarray) -> tuple[float, ...]:
        values = elasticities(shift)
        if wanted is not None:
            return (float(np.linalg.norm(values - wanted)),)
        return _outside(values, POSSIBLE), _outside(values, PLAUSIBLE), spurious(shift), float(np.linalg.norm(shift))

    roots.sort(key=rank)
    if wanted is None and _outside(best := elasticities(roots[0]), POSSIBLE):
        raise EstimationError(
            f"The second stage did not converge to elasticities between {POSSIBLE[0]} and {POSSIBLE[1]}: the moment "
            f"conditions have only remote roots, such as {best.round(2).tolist()}, which start= would accept. {WEAK}"
        )
    return roots


def _outside(values: np.ndarray, bounds: tuple[float, float]) -> bool:
    return bool(values.min() < bounds[0] or values.max() > bounds[1])


def follow(motion: LawOfMotion, full: MethodFit, elasticities: Callable[[np.ndarray], np.ndarray]) -> list[np.ndarray]:
    """Where the full sample's root lies in a bootstrap draw, nearest first.

    A root of exactly identified moments has no finite variance: one draw that loses it, and lands on a remote one,
    would set the standard error alone. So a draw with no root within reach fails, and is counted.
    """
    assert full.solution is not None
    root, estimate = full.solution, full.elasticities

    def distance(shift: np.ndarray) -> float:
        values = elasticities(shift)
        return float(abs(values - estimate[: len(values)]).max())

    steps = np.eye(len(root)) / 2
    for starts in ([root], [*(root + steps), *(root - steps)]):
        if roots := [shift for shift in find_roots(motion, starts) if distance(shift) < REACH]:
            return sorted(roots, key=distance)
    raise EstimationError(f"The moment conditions have no root within {REACH:g} of the estimated elasticities.")
