"""The best set of markets for a firm whose marginal cost rises with output, (E.14)."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]


def best_markets(demand: Array, fixed_cost: Array, power: float) -> NDArray[np.bool_]:
    """For each row, the columns that maximise (sum of `demand`) ** `power` - (sum of `fixed_cost`), 0 < power <= 1.

    The answer is that of trying every set. Markets are substitutes, so the search can skip those that add a market
    which does not pay even now, or that leave out one which would pay even beside all the markets still to come.
    """
    order = np.argsort(-demand, axis=1)  # large markets first, which settles most of the small ones
    best = _search(np.take_along_axis(demand, order, 1), np.take_along_axis(fixed_cost, order, 1), power)
    chosen = np.empty(demand.shape, dtype=bool)
    np.put_along_axis(chosen, order, (best[:, None] >> np.arange(demand.shape[1])) & 1, 1)
    return chosen


@njit  # type: ignore[untyped-decorator]
def _search(demand: Array, fixed_cost: Array, power: float) -> NDArray[np.int64]:
    """Depth first. A set of markets is the bits of an integer."""
    firms, markets = demand.shape
    best, later = np.zeros(firms, np.int64), np.zeros(markets)
    for i in range(firms):
        for j in range(markets - 2, -1, -1):
            later[j] = later[j + 1] + demand[i, j + 1]
        best_profit = 0.0
        branches = [(0, 0, 0.0, 0.0, 0.0)]
        while branches:
            first, chosen, size, gross, costs = branches.pop()
            for j in range(first, markets):
                with_market = (size + demand[i, j]) ** power
                if with_market - gross < fixed_cost[i, j]:
                    continue
                most = size + later[j]
                if (most + demand[i, j]) ** power - most**power < fixed_cost[i, j]:
                    branches.append((j + 1, chosen, size, gross, costs))
                chosen, size, gross, costs = chosen | 1 << j, size + demand[i, j], with_market, costs + fixed_cost[i, j]
            if gross - costs > best_profit:
                best[i], best_profit = chosen, gross - costs
    return best
