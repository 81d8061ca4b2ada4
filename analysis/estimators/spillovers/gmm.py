"""Step two: minimise A.10 by Gauss-Newton.

The variables are (Y, inputs) now and a year before, then the lagged terms. The parameters are rho, the inputs'
coefficients a and the terms' b, and the residual of A.6 is

    Y - a inputs - rho (lagged Y - a lagged inputs) - b terms.
"""

from dataclasses import dataclass

import numpy as np

from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.spillovers.algebra import TOLERANCE, identified, solve
from tradewake.analysis.estimators.spillovers.moments import Moments

MAX_ITERATIONS = 500
STEP_TOLERANCE = 1e-8
GRID = np.linspace(-1, 1, 51)  # of rho


@dataclass(frozen=True)
class StepTwo:
    theta: np.ndarray  # rho, a, b
    identified: np.ndarray  # which of them the moments pin down
    moments: np.ndarray  # their means over firms
    hansen: float  # N times A.10
    iterations: int
    rivals: list[float]  # rho at other minima: the one reached from the start, and any less than twice as high


@dataclass(frozen=True)
class Criterion:
    """N times A.10, or C.2, as a sum of squared gaps."""

    weighted: np.ndarray  # the moments of each variable, times the root of the weights
    centre: np.ndarray
    technology: int

    def coefficients(self, theta: np.ndarray) -> np.ndarray:
        """The residual's, on the variables."""
        state = np.r_[1, -theta[1 : 1 + self.technology]]
        return np.r_[state, -theta[0] * state, -theta[1 + self.technology :]]

    def gaps(self, theta: np.ndarray) -> np.ndarray:
        return self.weighted @ self.coefficients(theta) - self.centre

    def jacobian(self, theta: np.ndarray) -> np.ndarray:
        now, before, terms = np.split(self.weighted, [1 + self.technology, 2 + 2 * self.technology], axis=1)
        productivity = before[:, 0] - before[:, 1:] @ theta[1 : 1 + self.technology]
        return -np.column_stack([productivity, now[:, 1:] - theta[0] * before[:, 1:], terms])

    def value(self, theta: np.ndarray) -> float:
        return float(np.sum(self.gaps(theta) ** 2))


def fit_gmm(moments: Moments, regressand: int | None = None, original: StepTwo | None = None) -> StepTwo:
    """The lowest of the minima reached from OLS and from every other trough with rho between -1 and 1.

    With `regressand`, that term takes the place of Y on the left (B.1). In a bootstrap draw, `original` is the estimate
    on the sample: it replaces OLS as the start, and its moments are the centre (C.2).
    """
    order, technology = np.arange(moments.layout.variables), moments.layout.technology
    if regressand is not None:
        order[0] = 2 * (1 + technology) + regressand
        order = np.delete(order, order[0])
    cross = moments.cross[:, order]
    if original is None:
        start, centre = _least_squares(moments.squares[np.ix_(order, order)], technology), np.zeros(len(cross))
    else:
        start, centre = original.theta, original.moments * moments.firms
    criterion = Criterion(moments.root @ cross, moments.root @ centre, technology)

    minima = find_minima(criterion, start)
    theta, iterations = min(minima, key=lambda minimum: criterion.value(minimum[0]))
    close = [other for other, _ in minima if criterion.value(other) < 2 * criterion.value(theta)]
    rivals = [float(other[0]) for other in (minima[0][0], *close) if abs(other[0] - theta[0]) > 1e-4]
    jacobian, means = criterion.jacobian(theta), cross @ criterion.coefficients(theta) / moments.firms
    return StepTwo(theta, identified(jacobian.T @ jacobian), means, criterion.value(theta), iterations, rivals)


def _least_squares(squares: np.ndarray, technology: int) -> np.ndarray:
    """OLS on A.8, with the lagged inputs' coefficients free."""
    ols = solve(squares[1:, 1:], squares[1:, 0])
    return np.r_[ols[technology], ols[:technology], ols[2 * technology + 1 :]]


def find_minima(criterion: Criterion, start: np.ndarray) -> list[tuple[np.ndarray, int]]:
    """The one reached from `start` comes first. Each has its number of iterations."""
    minima = [_gauss_newton(criterion, start)]
    for trough in _troughs(criterion, len(start)):
        if all(abs(trough[0] - theta[0]) > GRID[1] - GRID[0] for theta, _ in minima):
            try:
                minima.append(_gauss_newton(criterion, trough))
            except EstimationError:
                if all(criterion.value(trough) < criterion.value(theta) for theta, _ in minima):
                    raise
    return minima


def _gauss_newton(criterion: Criterion, theta: np.ndarray) -> tuple[np.ndarray, int]:
    """Stops when no parameter would move by more than STEP_TOLERANCE times one plus its size, and otherwise raises."""
    technology = criterion.technology
    lagged_inputs = criterion.weighted[:, 2 + technology : 2 + 2 * technology]
    for iteration in range(MAX_ITERATIONS):
        gaps, jacobian = criterion.gaps(theta), criterion.jacobian(theta)
        step = -solve(jacobian.T @ jacobian, jacobian.T @ gaps)
        if (abs(step) <= STEP_TOLERANCE * (1 + abs(theta))).all():
            return theta, iteration
        # The residual is bilinear, so along the step the criterion is a quartic. Go to where it first stops falling.
        # The roots are of the inverse length, which stays accurate as the higher powers vanish.
        slope, bend = jacobian @ step, lagged_inputs @ step[1 : 1 + technology] * step[0]
        roots = np.roots([gaps @ slope, slope @ slope + 2 * gaps @ bend, 3 * slope @ bend, 2 * bend @ bend])
        inverse_length = roots.real[roots.imag == 0].max(initial=0)
        theta = theta + step / (inverse_length or 1)
    raise EstimationError(
        f"Gauss-Newton did not converge in {MAX_ITERATIONS} iterations, so there is no estimate. "
        "The instruments may be weak: try fewer terms or effects, or more firms."
    )


def _troughs(criterion: Criterion, parameters: int) -> np.ndarray:
    """Points of the grid that are lower than both their neighbours. Given rho, the rest is linear."""
    at_zero, at_one = (
        np.column_stack([criterion.gaps(theta), criterion.jacobian(theta)[:, 1:]])
        for theta in (np.zeros(parameters), np.eye(parameters)[0])
    )
    change, rho = at_one - at_zero, GRID[:, None, None]
    gram = at_zero.T @ at_zero + rho * (at_zero.T @ change + change.T @ at_zero) + rho**2 * (change.T @ change)
    ridge = np.diag(TOLERANCE * np.diag(at_zero.T @ at_zero)[1:] + ~at_zero[:, 1:].any(axis=0))  # for what a draw lacks
    rest = -np.linalg.solve(gram[:, 1:, 1:] + ridge, gram[:, 1:, :1])[..., 0]
    lowest = gram[:, 0, 0] + (gram[:, 0, 1:] * rest).sum(axis=1)
    return np.column_stack([GRID, rest])[1:-1][(lowest[1:-1] < lowest[:-2]) & (lowest[1:-1] < lowest[2:])]
