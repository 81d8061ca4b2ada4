"""The bust as it would have been with other home demand or export costs (sections J.1 and J.3).

A hat is a counterfactual value over the actual one of the bust. With G = Gamma_B * P_hat ** sigma and
T = Gamma_tau ** (1 - sigma), (J.5) and (J.18) are d_hat = G * R_hat ** -b and x_hat = T * R_hat ** -b. They add up to
R_hat ** (1 + b) = (d G + x T) / (d + x), so all that is left to solve is (J.11), for each sector's G.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from tradewake.analysis.structural.model import SolverError

Array = NDArray[np.float64]
TOLERANCE = 1e-13
FARTHEST = 120.0  # in logs, from the data


class Sales(NamedTuple):
    home: float
    exports: float

    @property
    def total(self) -> float:
        return self.home + self.exports


@dataclass(frozen=True)
class Sector:
    """`home` and `exports` are each firm's in the bust. Every firm has one of them, or both."""

    name: str
    boom: Sales
    home: Array
    exports: Array
    imports: float  # in the bust, and in proportion to these firms' part of the sector

    @property
    def bust(self) -> Sales:
        return Sales(self.home.sum(), self.exports.sum())


@dataclass(frozen=True)
class Scenario:
    sigma: float
    b: float  # by how much a firm's sales in a market fall with its total sales, through its marginal cost
    gamma_b: float = 1.0
    gamma_tau: float = 1.0


class Counterfactual(NamedTuple):
    home: Array
    exports: Array
    price: float  # P_hat
    residual: float  # of (J.11)

    @property
    def sales(self) -> Sales:
        return Sales(self.home.sum(), self.exports.sum())


def _rising_root(gap: Callable[[float], float], failure: str) -> float:
    """Looks from zero, which is the data, to the side where a rising function has its root."""
    near, start = 0.0, gap(0.0)
    far = -0.05 * np.sign(start)
    while abs(far) < FARTHEST:
        if gap(far) * start <= 0:
            return brentq(gap, near, far, xtol=TOLERANCE) if start else 0.0
        near, far = far, 2 * far
    raise SolverError(failure)


def solve_sector(sector: Sector, s: Scenario) -> Counterfactual:
    total, abroad = sector.home + sector.exports, sector.exports * s.gamma_tau ** (1 - s.sigma)
    spending = sector.home.sum() + sector.imports

    def at(log_g: float) -> Counterfactual:
        g = np.exp(log_g)
        cost_effect = ((sector.home * g + abroad) / total) ** (-s.b / (1 + s.b))  # R_hat ** -b
        home, price = sector.home * g * cost_effect, (g / s.gamma_b) ** (1 / s.sigma)
        residual = np.log((home.sum() + g * sector.imports) / spending / (s.gamma_b * price)) if spending else 0.0
        return Counterfactual(home, abroad * cost_effect, price, residual)

    failure = (
        f"No price index of sector {sector.name} solves (J.11) at b = {s.b:.4g} and gamma_b = {s.gamma_b:.4g}. "
        "Lower `b`, raise `sigma`, or bring `gamma_b` nearer to 1."
    )
    # Spending must rise with G faster than the price index does. It always does where b < sigma - 1.
    if spending and at(1e-4).residual <= at(-1e-4).residual + TOLERANCE:
        raise SolverError(failure)
    return at(_rising_root(lambda log_g: at(log_g).residual, failure))


def add_up(parts: Sequence[Sales]) -> Sales:
    return Sales(*np.sum(parts, axis=0))


def counterfactual_sales(sectors: Sequence[Sector], scenario: Scenario) -> Sales:
    return add_up([solve_sector(sector, scenario).sales for sector in sectors])


def fit_demand(sectors: Sequence[Sector], scenario: Scenario, total_sales: float) -> Scenario:
    """With the Gamma_B at which firms would have sold `total_sales` in the bust."""

    def gap(log_gamma: float) -> float:
        return counterfactual_sales(sectors, replace(scenario, gamma_b=np.exp(log_gamma))).total / total_sales - 1

    failure = "No level of home demand gives the total sales that `demand_share` asks for. Lower it, or set `gamma_b`."
    return replace(scenario, gamma_b=float(np.exp(_rising_root(gap, failure))))
