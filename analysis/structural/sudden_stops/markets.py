"""Sums over firms with Pareto productivity that face linear demand, q = slope * (choke - price).

A firm whose marginal cost is u * choke charges (1 + u) * choke / 2 and sells slope * (1 - u) * choke / 2.
Every argument is a number or an array over time.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

from tradewake.analysis.structural.sudden_stops.parameters import RegimeParameters

Values = Any  # a float, or an array of them


@dataclass(frozen=True)
class Sellers:
    """The firms of one country in one market."""

    cutoff: Values  # (62)-(64)
    number: Values  # their term of (74)
    prices: Values  # their term of (65), a sum of prices
    quantity: Values
    revenue: Values  # (66), (67)
    cost: Values  # half of what (39) prints, so that revenue less cost is the profit of (76)


def sellers(p: RegimeParameters, potential: Values, cost: Values, choke: Values, slope: Values) -> Sellers:
    """`cost` is that of a delivered unit at z = 1, in the currency of `choke`."""
    cutoff = cost / choke
    weakest = np.maximum(cutoff, p.b)  # the printed equations take the cutoff to be above b
    number = potential * (p.b / weakest) ** p.k
    mean_u = p.k / (p.k + 1) * cutoff / weakest
    mean_u2 = p.k / (p.k + 2) * (cutoff / weakest) ** 2
    return Sellers(
        cutoff=cutoff,
        number=number,
        prices=number * choke * (1 + mean_u) / 2,
        quantity=number * slope * choke * (1 - mean_u) / 2,
        revenue=number * slope * choke**2 * (1 - mean_u2) / 4,
        cost=number * slope * choke**2 * (mean_u - mean_u2) / 2,
    )


def choke_gap(p: RegimeParameters, choke: Values, lam: Values, *groups: Sellers) -> Values:
    """(62) and (63): zero where demand for a variety ends at `choke`. It rises with `choke`."""
    number, prices = sum(group.number for group in groups), sum(group.prices for group in groups)
    return (choke * (p.gamma + p.eta * number) - p.eta * prices) * lam / (p.alpha * p.gamma) - 1


def choke_price(p: RegimeParameters, lam: float, *origins: tuple[float, float]) -> float:
    """(58). Each origin is its number of potential firms and their delivered cost."""

    def gap(log_choke: float) -> float:
        choke = np.exp(log_choke)
        return choke_gap(p, choke, lam, *(sellers(p, *origin, choke, lam / p.gamma) for origin in origins))

    alone = np.log(p.alpha / lam)  # with no competitor
    return float(np.exp(brentq(gap, alone - 60, alone + 1, xtol=1e-14)))
