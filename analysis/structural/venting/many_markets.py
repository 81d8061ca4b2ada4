"""One sample of firms that choose among home and foreign markets, and three estimates from it (section E.2)."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.venting.market_choice import Array, best_markets

FEWEST_EXPORTERS = 20

# (E.21) raises a normal draw to a fractional power. Either a negative draw costs nothing, or the draw is of ln f.
Reading = Literal["censored", "lognormal"]


class Design(NamedTuple):
    free_foreign_market: bool
    variance_xi: float
    variance_f: float | None  # None for no fixed costs at all
    markets: int  # the first half are at home
    reading: Reading = "censored"


@dataclass(frozen=True)
class Sample:
    """Arrays are by period, firm and market, as far as they vary."""

    log_cost: Array  # ln(omega / phi)
    log_access: Array  # ln tau^-(sigma - 1)
    demand: Array  # E (xi P / tau)^(sigma - 1)
    fixed_cost: Array
    sales: Array


def draw_sample(design: Design, sigma: float, lam: float, firms: int, rng: np.random.Generator) -> Sample:
    shape, power = (2, firms, design.markets), (1 + lam) / (1 + lam * sigma)
    log_cost, log_access = rng.standard_normal((2, firms, 1)), rng.standard_normal(shape[1:])  # (E.20)
    demand = np.exp(log_access + np.sqrt(design.variance_xi) * rng.standard_normal(shape))
    supply = (sigma / (sigma - 1) * np.exp(log_cost)) ** (-(sigma - 1) / (1 + lam))
    fixed_cost, served = np.zeros(shape), demand
    if design.variance_f is not None:
        draw = np.sqrt(design.variance_f) * rng.standard_normal(shape)
        fixed_cost = (np.maximum(draw, 0) if design.reading == "censored" else np.exp(draw)) ** ((sigma - 1) * power)
        fixed_cost[..., [0, -1] if design.free_foreign_market else [0]] = 0
        margin = 1 - (sigma - 1) / (sigma * (1 + lam))  # (E.11)
        relative_cost = fixed_cost / (margin * supply**power)
        chosen = best_markets(demand.reshape(2 * firms, -1), relative_cost.reshape(2 * firms, -1), power)
        served = demand * chosen.reshape(shape)
    size = served.sum(axis=2, keepdims=True)
    sales = (supply * size) ** power * served / size  # (E.10), shared out as (E.7) says
    return Sample(log_cost[..., 0], log_access, demand, fixed_cost, sales)


def _gravity_weights(log_access: Array, sales: Array) -> Array:
    """(E.17) and (E.18). The slope on ln tau^-(sigma - 1) gives the same weights as that on ln tau."""
    sold = sales > 0
    access = (log_access - (log_access * sold).sum(axis=0) / np.maximum(sold.sum(axis=0), 1))[sold]
    return np.exp(access @ np.log(sales[sold]) / (access @ access) * log_access)


def regressors(sample: Sample) -> Array:
    """A row for each firm that exports in both periods.

    Its columns are the log changes of exports, total sales, the two instruments (E.16), and cost.
    """
    home = sample.sales.shape[2] // 2
    exports, home_sales = sample.sales[..., home:].sum(axis=2), sample.sales[1, :, :home]
    weights = _gravity_weights(sample.log_access[:, :home], home_sales), home_sales  # (E.19), up to a firm's scale
    instruments = [(weight * sample.demand[..., :home]).sum(axis=2) for weight in weights]
    exporter = (exports > 0).all(axis=0)
    levels = np.array([exports, sample.sales.sum(axis=2), *instruments, np.exp(sample.log_cost)])[..., exporter]
    return np.log(levels[:, 1] / levels[:, 0]).T


def estimate(changes: Array) -> Array:
    """The slope of (E.15) by OLS and by each instrument, with a constant and the change of cost as controls."""
    if len(changes) < FEWEST_EXPORTERS:
        raise SolverError(f"Only {len(changes)} firms of a sample export in both periods. Raise `firms`.")
    centred = changes - changes.mean(axis=0)
    cost = centred[:, -1]
    net = centred[:, :-1] - np.outer(cost, cost @ centred[:, :-1] / (cost @ cost))
    exports, sales, instruments = net[:, 0], net[:, 1], net[:, 1:]  # OLS instruments sales with themselves
    return exports @ instruments / (sales @ instruments)
