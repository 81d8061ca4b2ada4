"""Fixed points by damped iteration, with Anderson's acceleration (Walker and Ni 2011) once they are near."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tradewake.analysis.structural.model import SolverError

MEMORY = 12  # steps that the acceleration extrapolates from
LONGEST_JUMP = 0.3  # that it may add to any element
PATIENCE = 20  # iterations without progress, after which as many go without acceleration


@dataclass(frozen=True)
class FixedPoint:
    x: np.ndarray
    iterations: int  # calls of `update`, the last of which was at `x`
    residual: float  # max |update(x) - x|


class NotConverged(SolverError):
    """A model turns this into advice of its own. `residual` is not finite where the iteration diverged."""

    def __init__(self, iterations: int, residual: float) -> None:
        super().__init__(f"After {iterations} iterations some element still moved by {residual:.1e}.")
        self.residual = residual


class _Anderson:
    """Extrapolates from the last steps to where the gap would be least."""

    def __init__(self, size: int) -> None:
        self.moves, self.changes = np.empty((MEMORY, size)), np.empty((MEMORY, size))
        self.products = np.empty((MEMORY, MEMORY))
        self.forget()

    def forget(self) -> None:
        self.known = 0
        self.last: tuple[np.ndarray, np.ndarray] | None = None

    def correction(self, x: np.ndarray, gap: np.ndarray, damping: np.ndarray) -> np.ndarray:
        last, self.last = self.last, (x, gap)
        if last is None:
            return np.zeros_like(gap)
        slot, self.known = self.known % MEMORY, self.known + 1
        used = min(self.known, MEMORY)
        self.moves[slot], self.changes[slot] = x - last[0], gap - last[1]
        self.products[slot, :used] = self.products[:used, slot] = self.changes[:used] @ self.changes[slot]
        scale = np.sqrt(self.products.diagonal()[:used]) + 1e-150
        square = self.products[:used, :used] / np.outer(scale, scale) + 1e-10 * np.eye(used)
        weights = np.linalg.solve(square, self.changes[:used] @ gap / scale) / scale
        jump = weights @ self.moves[:used] + damping * (weights @ self.changes[:used])
        return -jump * LONGEST_JUMP / max(np.abs(jump).max(), LONGEST_JUMP)


def fixed_point(
    update: Callable[[np.ndarray], np.ndarray],
    x: np.ndarray,
    *,
    tolerance: float,
    max_iter: int,
    damping: float,
    accelerate_below: float,
) -> FixedPoint:
    """Iterate from `x`, a vector of logs, until max |update(x) - x| <= `tolerance`, or raise `NotConverged`.

    A step goes the share `damping` of the way to update(x). Acceleration starts once no element would move by more
    than `accelerate_below`.
    """
    anderson, best, stalled, size = _Anderson(x.size), np.inf, 0, np.inf
    shares, before = np.full_like(x, damping), np.zeros_like(x)
    for iteration in range(1, max_iter + 1):
        gap = update(x) - x
        size = float(np.abs(gap).max())
        if size <= tolerance:
            return FixedPoint(x, iteration, size)
        if not np.isfinite(size):
            raise NotConverged(iteration, size)
        best, stalled = (size, 0) if size < 0.9 * best or stalled == 2 * PATIENCE else (best, stalled + 1)
        if size > accelerate_below or stalled > PATIENCE:
            anderson.forget()
            swings = gap * before < -0.5 * before**2  # such an element slows down, and recovers once it is calm
            shares = np.where(swings, shares / 2, np.minimum(1.1 * shares, damping))
            step = shares * np.clip(gap, -2, 2)
        else:
            step = shares * gap + anderson.correction(x, gap, shares)
            if step @ gap <= 0:  # that way lies an unstable equilibrium, or the place where one has just vanished
                step = shares * gap
        x, before = x + step, gap
    raise NotConverged(max_iter, size)
