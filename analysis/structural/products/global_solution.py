"""Time iteration on the grid (appendix A.2).

We keep the four expectations, as functions of next year's state and this year's shock, and solve the period's
equations anew at every state. So the budget, the constraint and complementary slackness hold exactly off the grid too.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from tradewake.analysis.structural.fixed_point import NotConverged, Plain, fixed_point
from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.products.equations import Choice, Economy, Period, State, euler_gaps, payoffs, period
from tradewake.analysis.structural.products.parameters import DynamicsParameters
from tradewake.analysis.structural.products.period_solver import solve_states
from tradewake.analysis.structural.products.shocks import Chain

PLAIN_ABOVE = 3e-3  # larger changes are taken as they come: the binding region is still moving


class NoEquilibrium(SolverError):
    """At some state. With enough debt, deleveraging lowers the collateral's value faster than the debt."""


@dataclass(frozen=True)
class Rules:
    economy: Economy
    chain: Chain
    bounds: np.ndarray  # (4, 2): of each state
    expectations: np.ndarray  # (shock, *grid, 4): logs of next year's expected `payoffs`
    guess: Choice  # where Newton's method starts
    iterations: int = 0
    change: float = np.inf

    def choose(self, states: np.ndarray, shocks: np.ndarray, guesses: np.ndarray | None = None) -> np.ndarray:
        """(n, 5) choices at (n, 4) states."""
        choices = np.tile(self.guess, (len(shocks), 1)) if guesses is None else guesses.copy()
        states, shocks = np.ascontiguousarray(states), np.ascontiguousarray(shocks)
        row = solve_states(self.economy, self.chain.factors, self.bounds, self.expectations, states, shocks, choices)
        if row >= 0:
            where = ", ".join(f"{name} {value:.4g}" for name, value in zip(State._fields, states[row], strict=True))
            raise NoEquilibrium(
                f"No equilibrium was found at {where}. The debt there may be more than can be repaid, or the state "
                "too far from the grid. Change the grid's bounds, or move the parameters toward the paper's."
            )
        return choices

    def outcome(self, states: np.ndarray, shocks: np.ndarray, choices: np.ndarray) -> Period:
        tfp, rate_shock = self.chain.factors[shocks, 0], self.chain.factors[shocks, 1]
        s, x = State(*np.moveaxis(states, -1, 0)), Choice(*np.moveaxis(choices, -1, 0))
        return period(self.economy, s, tfp, rate_shock, x)

    def at(self, states: np.ndarray, shocks: np.ndarray) -> Period:
        return self.outcome(states, shocks, self.choose(states, shocks))

    def on_grid(self, bounds: np.ndarray, points: tuple[int, ...]) -> "Rules":
        """The same expectations on another grid, to start from. Flat beyond the old one: a far slope can mislead."""
        old = np.moveaxis(self.expectations, 0, -2)
        read = RegularGridInterpolator(_axes(self.bounds, old.shape[:4]), old)
        new = np.ascontiguousarray(np.moveaxis(read(_nodes(bounds, points).clip(*self.bounds.T)), -2, 0))
        return replace(self, bounds=bounds, expectations=new)


def _axes(bounds: np.ndarray, points: tuple[int, ...]) -> list[np.ndarray]:
    return [np.linspace(low, high, count) for (low, high), count in zip(bounds, points, strict=True)]


def _nodes(bounds: np.ndarray, points: tuple[int, ...]) -> np.ndarray:
    return np.stack(np.meshgrid(*_axes(bounds, points), indexing="ij"), axis=-1)


def first_guess(p: Economy, chain: Chain, path: Period, bounds: np.ndarray, points: tuple[int, ...]) -> Rules:
    """Next year pays what it does on the balanced growth path, and part of any extra wealth is consumed."""
    extra = _nodes(bounds, points)[..., :1] - path.state.bonds_due
    logs = np.log(payoffs(p, path)) - np.array([0.5, 0, 0, 0]) * extra / path.surplus
    return Rules(p, chain, bounds, np.stack([logs] * 4), path.choice)


def iterate(rules: Rules, given: DynamicsParameters) -> Rules:
    """Stops when no log expectation on the grid changes by more than `given.tolerance`."""
    shape = rules.expectations.shape
    nodes = _nodes(rules.bounds, shape[1:5]).reshape(-1, 4)
    states, shocks = np.tile(nodes, (4, 1)), np.repeat(np.arange(4), len(nodes))
    choices, start = None, rules.expectations.ravel()

    def expecting(logs: np.ndarray) -> Rules:
        return replace(rules, expectations=logs.reshape(shape))

    def update(logs: np.ndarray) -> np.ndarray:
        nonlocal choices
        choices = expecting(logs).choose(states, shocks, choices)
        paid = np.stack(payoffs(rules.economy, rules.outcome(states, shocks, choices)), axis=-1)
        if not np.all(paid > 0):
            raise SolverError("A product line has no positive value somewhere on the grid. Narrow the grid's bounds.")
        return np.log(rules.chain.transition @ paid.reshape(4, -1)).ravel()

    try:  # plain iteration would gain only a factor beta a step
        found = fixed_point(update, start, Plain(PLAIN_ABOVE), tolerance=given.tolerance, max_iter=given.max_iterations)
    except NotConverged as failure:
        raise SolverError(
            f"The global solution did not converge in {given.max_iterations} iterations: expectations still change by "
            f"{failure.residual:.1e}, and the tolerance is {given.tolerance:.0e}. Raise max_iterations, or try another "
            "grid."
        ) from None
    return replace(expecting(found.x), iterations=found.iterations, change=found.residual)


def euler_errors(rules: Rules, now: Period, shocks: np.ndarray) -> np.ndarray:
    """(4, n): `euler_gaps` when expectations come from solving next year under each shock, not from the grid."""
    following, guesses = (np.stack(part, axis=-1).reshape(shocks.size, -1) for part in (now.following, now.choice))
    expected = np.zeros((4, shocks.size))
    for shock in range(4):
        next_shocks = np.full(shocks.size, shock)
        then = rules.outcome(following, next_shocks, rules.choose(following, next_shocks, guesses))
        expected += rules.chain.transition[shocks.ravel(), shock] * np.array(payoffs(rules.economy, then))
    return np.array(euler_gaps(rules.economy, now, expected.reshape(4, *shocks.shape)))
