"""The exact response to a shock that nobody expected, by Newton's method on all years at once."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.sudden_stops.equilibrium import (
    Allocation,
    Array,
    Economy,
    Shocks,
    Unknowns,
    conditions,
)
from tradewake.analysis.structural.sudden_stops.steady_state import TOLERANCE

MAX_ITERATIONS = 50
STEP = 1e-6
LEFT_AT_THE_END = 1e-4  # of the largest response


@dataclass(frozen=True)
class Transition:
    economy: Economy
    years: Allocation  # the first is the steady state, the second the year of impact
    iterations: int
    residual: float


def _derivatives(economy: Economy, path: Array, shocks: Shocks) -> Array:
    """By year, lag (last, this, next year), condition and unknown. No condition sees two years that are three apart."""
    years, unknowns = len(path) - 2, path.shape[1]
    blocks, year = np.zeros((years, 3, unknowns, unknowns)), np.arange(years)
    for first, unknown in np.ndindex(3, unknowns):
        step = np.zeros_like(path)
        step[1 + first : -1 : 3, unknown] = STEP
        change = conditions(economy, path + step, shocks) - conditions(economy, path - step, shocks)
        blocks[year, (first - year + 1) % 3, :, unknown] = change / (2 * STEP)
    return blocks


def _newton_step(blocks: Array, residuals: Array) -> Array:
    years, size = len(blocks), residuals.size
    columns = np.arange(years)[:, None] + [-1, 0, 1]
    inside = (columns >= 0) & (columns < years)
    starts = np.append(0, inside.sum(axis=1).cumsum())
    jacobian = sparse.bsr_array((blocks[inside], columns[inside], starts), shape=(size, size))
    return -splu(jacobian.tocsc()).solve(residuals.ravel()).reshape(residuals.shape)


def _require_saddle_path(economy: Economy, rest: Array) -> None:
    """Blanchard and Kahn's count. Without it, Newton's method would return one of many paths, or an explosive one."""
    last, this, following = _derivatives(economy, np.tile(rest, (5, 1)), Shocks.none(3))[1]
    one, zero = np.eye(len(rest)), np.zeros_like(this)
    pencil = np.block([[zero, one], [-last, -this]]), np.block([[one, zero], [zero, following]])
    above, below = np.abs(linalg.eigvals(*pencil, homogeneous_eigvals=True))
    if (stable := np.sum(above < below)) != len(rest):
        found = "Many paths lead" if stable > len(rest) else "No path leads"
        raise SolverError(f"{found} back to the steady state. Bring `phi` and `b_bar` nearer to the defaults.")


def respond(economy: Economy, steady: Unknowns) -> Transition:
    """Stops when no condition is off by more than TOLERANCE in any year."""
    p, rest = economy.p, steady.packed()
    _require_saddle_path(economy, rest)
    year = np.arange(p.periods + 1)
    shocks = Shocks(1 + p.xi_shock * p.rho_xi**year, np.exp(p.z_shock * p.rho_z**year), (1 - p.mu) ** (year + 1))
    path = np.tile(rest, (p.periods + 2, 1))
    residuals, iterations = conditions(economy, path, shocks), 0
    while not np.abs(residuals).max() < TOLERANCE:
        improved = _improve(economy, path, shocks, residuals) if iterations < MAX_ITERATIONS else None
        if improved is None:
            raise SolverError(
                f"The response did not converge: after {iterations} iterations a condition is off by "
                f"{np.abs(residuals).max():.1e}. Try a smaller `xi_shock` or `z_shock`."
            )
        (path, residuals), iterations = improved, iterations + 1
    distance = np.abs(path - rest)
    if distance[-2].max() > LEFT_AT_THE_END * distance.max() + TOLERANCE:
        raise SolverError(f"The economy is not back in its steady state after {p.periods} years. Raise `periods`.")
    x = Unknowns.unpack(path[:-1])
    years = Allocation(economy, x, np.append(steady.entrants, x.entrants[:-1]), np.append(1, shocks.z[:-1]))
    if years.home.cutoff.min() < p.b:
        raise SolverError(
            f"The cutoff for home sales is {years.home.cutoff.min():.3g}, below the lowest productivity, so no firm is "
            "selected out and the model's TFP does not apply. Lower `alpha`, or raise `m` or `eta`."
        )
    return Transition(economy, years, iterations, float(np.abs(residuals).max()))


def _improve(economy: Economy, path: Array, shocks: Shocks, residuals: Array) -> tuple[Array, Array] | None:
    """A Newton step, halved until it brings the residuals down. None if no step does."""
    try:
        step = np.pad(_newton_step(_derivatives(economy, path, shocks), residuals), ((1, 1), (0, 0)))
    except RuntimeError:  # a singular Jacobian
        return None
    for length in 0.5 ** np.arange(20):
        trial = conditions(economy, path + length * step, shocks)
        if np.linalg.norm(trial) < np.linalg.norm(residuals):
            return path + length * step, trial
    return None
