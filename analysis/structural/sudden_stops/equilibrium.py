"""The equilibrium conditions (34)-(44), and what the extensions change in them, (60)-(78)."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tradewake.analysis.structural.sudden_stops.markets import Values, choke_gap, sellers
from tradewake.analysis.structural.sudden_stops.parameters import Extension, RegimeParameters

Array = NDArray[np.float64]
Regime = Literal["union", "float"]


@dataclass(frozen=True)
class Economy:
    p: RegimeParameters
    variant: Literal["baseline"] | Extension = "baseline"
    capital: float = np.nan  # K^s
    entry_cost: float = np.nan  # f_E
    regime: Regime = "union"
    wage_target: float = np.nan


class Unknowns(NamedTuple):
    choke: Values  # the price at which home demand for a variety ends
    lam: Values  # marginal utility of income
    wage: Values
    exchange_rate: Values  # the price of foreign currency
    unit_cost: Values
    entrants: Values  # next year's potential firms
    interest: Values  # gross
    bonds: Values  # in foreign currency

    def packed(self) -> Array:
        """As the solver sees them: all but bonds in logs."""
        return np.array([*np.log(self[:-1]), self.bonds])

    @classmethod
    def unpack(cls, rows: Array) -> "Unknowns":
        return cls._make([*np.exp(rows.T[:-1]), rows.T[-1]])


class Shocks(NamedTuple):
    """From the year of impact to the one in which the steady state is back."""

    xi: Values
    z: Values
    uninformed: Values  # the share of wage setters who have not heard of the shock

    @classmethod
    def none(cls, years: int) -> "Shocks":
        return cls(np.ones(years + 1), np.ones(years + 1), np.zeros(years + 1))


def input_price(p: RegimeParameters, wage: Values, exchange_rate: Values) -> Values:
    return (wage ** (1 - p.chi) + exchange_rate ** (1 - p.chi)) ** (1 / (1 - p.chi))  # (69)


def cobb_douglas_cost(share: float, first_price: Values, second_price: Values) -> Values:
    return first_price**share * second_price ** (1 - share) / (share**share * (1 - share) ** (1 - share))


class Allocation:
    """All that follows from a year's unknowns. Values are in home currency."""

    def __init__(self, economy: Economy, x: Unknowns, potential: Values, z: Values = 1.0) -> None:
        p, slope = economy.p, x.lam / economy.p.gamma
        self.x, self.potential, self.z = x, potential, z
        self.home = sellers(p, potential, x.unit_cost / z, x.choke, slope)
        self.imports = sellers(p, p.m_star, p.tau * x.exchange_rate, x.choke, slope)
        foreign_choke = x.exchange_rate * p.demand_a / p.demand_b
        self.exports = sellers(p, potential, p.tau * x.unit_cost / z, foreign_choke, p.demand_b / x.exchange_rate)
        self.sales = self.home.revenue + self.exports.revenue
        self.costs = self.home.cost + self.exports.cost
        self.profits = self.sales - self.costs  # (76)
        self.labour = p.sigma * self.costs / x.wage  # (39)
        self.trade_balance = self.exports.revenue - self.imports.revenue
        self.required_cost = x.wage**p.sigma
        if economy.variant == "capital":
            self.rental = (1 - p.sigma) * self.costs / economy.capital  # (61)
            self.required_cost = cobb_douglas_cost(p.sigma, x.wage, self.rental)  # (60)
        elif economy.variant == "imported_inputs":
            price = input_price(p, x.wage, x.exchange_rate)
            inputs = (1 - p.sigma) * self.costs / price
            self.home_inputs = inputs * (x.wage / price) ** -p.chi  # (70)
            self.imported_inputs = inputs * (x.exchange_rate / price) ** -p.chi  # (71)
            self.required_cost = cobb_douglas_cost(p.sigma, x.wage, price)  # (68)
            self.labour = self.labour + self.home_inputs
            self.trade_balance = self.trade_balance - x.exchange_rate * self.imported_inputs
        elif economy.variant == "free_entry":
            self.investment = cobb_douglas_cost(p.rho, x.wage, x.exchange_rate) * economy.entry_cost * x.entrants
            self.labour = self.labour + p.rho * self.investment / x.wage  # (72), (75)
            self.trade_balance = self.trade_balance - (1 - p.rho) * self.investment  # (77)


def conditions(economy: Economy, path: Array, shocks: Shocks) -> Array:
    """A row of residuals for each year. `path` has a row more at each end: the steady state before, and after."""
    p = economy.p
    before, x, after = (Unknowns.unpack(rows) for rows in (path[:-2], path[1:-1], path[2:]))
    now = Allocation(economy, x, before.entrants, shocks.z[:-1])
    old_wage, uninformed = before.wage[0], shocks.uninformed[:-1]
    discount = p.beta * after.lam / x.lam
    premium = p.phi * np.expm1(p.b_bar - x.bonds) + np.expm1(shocks.xi[:-1] - 1)
    if economy.variant == "free_entry":
        entry = discount * Allocation(economy, after, x.entrants, shocks.z[1:]).profits / now.investment
        entry[-1] *= after.entrants[-1] / x.entrants[-1]  # the last entrants meet fixed prices, and need an anchor
    else:
        entry = x.entrants / p.m
    residuals = [
        choke_gap(p, x.choke, x.lam, now.home, now.imports),  # (34)-(38)
        np.log(discount * x.interest * after.exchange_rate / x.exchange_rate),  # (40)
        1 / p.beta + premium - x.interest,  # (41)
        (now.trade_balance - x.exchange_rate * (x.bonds - before.interest * before.bonds)) / now.sales,  # (42)
        np.log(old_wage**uninformed * (p.wage_markup / x.lam) ** (1 - uninformed) / x.wage),  # (43)
        np.log(x.exchange_rate if economy.regime == "union" else x.wage / economy.wage_target),  # (44)
        np.log(now.required_cost / x.unit_cost),
        np.log(entry),
    ]
    return np.column_stack(residuals)
