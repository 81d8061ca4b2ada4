"""Fixed points by iteration, with Anderson's acceleration once they are near.

A model chooses how cautiously to step: `Plain` for a contraction, or `Damped` for a map that can overshoot.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tradewake.analysis.structural.model import SolverError

Step = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from x and its gap, update(x) - x, to the move in x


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


def fixed_point(
    update: Callable[[np.ndarray], np.ndarray], x: np.ndarray, step: Step, *, tolerance: float, max_iter: int
) -> FixedPoint:
    """Iterate from the vector `x` until max |update(x) - x| <= `tolerance`, or raise `NotConverged`."""
    size = np.inf
    for iteration in range(1, max_iter + 1):
        gap = update(x) - x
        size = float(np.abs(gap).max())
        if size <= tolerance:
            return FixedPoint(x, iteration, size)
        if not np.isfinite(size):
            raise NotConverged(iteration, size)
        x = x + step(x, gap)
    raise NotConverged(max_iter, size)


class _Anderson:
    """Extrapolates from the last `memory` steps to where the gap would be least."""

    def __init__(self, memory: int) -> None:
        self.memory, self.products = memory, np.empty((memory, memory))
        self.moves = self.changes = np.empty((0, 0))
        self.forget()

    def forget(self) -> None:
        self.known = 0
        self.last: tuple[np.ndarray, np.ndarray] | None = None

    def jump(self, x: np.ndarray, gap: np.ndarray, damping: np.ndarray | float) -> np.ndarray:
        """What to add to a step of `damping` times the gap."""
        last, self.last = self.last, (x, gap)
        if last is None:
            return np.zeros_like(gap)
        if not self.moves.size:
            self.moves, self.changes = np.empty((2, self.memory, x.size))
        slot, self.known = self.known % self.memory, self.known + 1
        used = min(self.known, self.memory)
        self.moves[slot], self.changes[slot] = x - last[0], gap - last[1]
        self.products[slot, :used] = self.products[:used, slot] = self.changes[:used] @ self.changes[slot]
        scale = np.sqrt(self.products.diagonal()[:used]) + 1e-150
        square = self.products[:used, :used] / np.outer(scale, scale) + 1e-10 * np.eye(used)
        weights = np.linalg.solve(square, self.changes[:used] @ gap / scale) / scale
        return -(weights @ self.moves[:used] + damping * (weights @ self.changes[:used]))


class Plain:
    """Whole steps, accelerated once no gap exceeds `near`. The acceleration restarts if the gap doubles."""

    def __init__(self, near: float) -> None:
        self._near, self._anderson, self._before = near, _Anderson(memory=8), np.inf

    def __call__(self, x: np.ndarray, gap: np.ndarray) -> np.ndarray:
        size = float(np.abs(gap).max())
        if size > min(self._near, 2 * self._before):
            self._anderson.forget()
        self._before = size
        return gap + self._anderson.jump(x, gap, 1)


class Damped:
    """Steps of at most the share `damping` of a gap in logs. Within `near`, they are accelerated by at most as much."""

    PATIENCE = 20  # iterations without progress, after which as many go without acceleration

    def __init__(self, damping: float, near: float) -> None:
        self._damping, self._near, self._anderson = damping, near, _Anderson(memory=12)
        self._shares: np.ndarray = np.array(damping)
        self._before: np.ndarray = np.array(0.0)
        self._best, self._stalled = np.inf, 0

    def __call__(self, x: np.ndarray, gap: np.ndarray) -> np.ndarray:
        size, before, self._before = float(np.abs(gap).max()), self._before, gap
        self._stalled += 1
        if size < 0.9 * self._best or self._stalled > 2 * self.PATIENCE:
            self._best, self._stalled = size, 0
        if size > self._near or self._stalled > self.PATIENCE:
            self._anderson.forget()
            swings = gap * before < -0.5 * before**2  # such an element slows down, and recovers once it is calm
            self._shares = np.where(swings, self._shares / 2, np.minimum(1.1 * self._shares, self._damping))
            return self._shares * np.clip(gap, -2, 2)
        jump = self._anderson.jump(x, gap, self._shares)
        step = self._shares * gap + jump * self._near / max(np.abs(jump).max(), self._near)
        # Against the gap lies an unstable equilibrium, or the place where one has just vanished.
        return step if step @ gap > 0 else self._shares * gap
