"""Prices, quantities and incomes in each year, with the wage as the numeraire (eq. 7 to 15 and 32 to 50)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tradewake.analysis.structural.fixed_point import Damped, NotConverged, fixed_point
from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.network.economy import MARGINS, Economy, Shocks, lengthen
from tradewake.analysis.structural.network.formation import Trade
from tradewake.analysis.structural.network.links import LEAST_ACCESS
from tradewake.analysis.structural.network.parameters import Array

# From a margin's name, buyers' demand, sellers' terms and a guess of buyers' values: see formation.py.
Rule = Callable[[str, Array, Array, Array], Trade]


@dataclass(frozen=True)
class Guess:
    """What is iterated on. Arrays are (years, types), or (years, 1)."""

    cost: Array
    input_demand: Array  # a firm spends this times p^(1 - sigma_x) on home inputs whose price index is p
    foreign_demand: Array  # D_F, in Foreign's units
    foreign_price: Array  # of those units, in home wages; 1 in the paper
    values: tuple[Array, ...]  # of buyers, on each margin

    @property
    def parts(self) -> tuple[Array, ...]:
        return self.cost, self.input_demand, self.foreign_demand, self.foreign_price, *self.values

    @classmethod
    def of(cls, parts: list[Array]) -> "Guess":
        return cls(parts[0], parts[1], parts[2], parts[3], tuple(parts[4:]))

    def lasting(self, years: int) -> "Guess":
        return Guess.of([lengthen(part, years) for part in self.parts])


@dataclass(frozen=True)
class Equilibrium:
    """Arrays are (years, home types), and aggregates (years, 1). Import links are in Foreign's units."""

    economy: Economy
    state: Guess
    trade: dict[str, Trade]
    final_sales: Array
    variable_cost: Array
    labour_share: Array  # of variable cost
    link_labour: Array
    imports: Array
    income: Array
    price_index: Array
    iterations: int = 0
    residual: float = np.nan

    @property
    def output(self) -> Array:
        """Q_H of eq. 11, which the paper calls output and welfare."""
        return (total(self.final_sales) / self.price_index)[:, 0]

    @property
    def sales(self) -> Array:
        return self.final_sales + self.trade["home"].sales + self.trade["export"].sales

    @property
    def employment(self) -> Array:
        return self.labour_share * self.variable_cost + self.link_labour


def total(by_type: Array) -> Array:
    return by_type.mean(axis=1, keepdims=True)


def _trade(economy: Economy, shocks: Shocks, rule: Rule, guess: Guess) -> dict[str, Trade]:
    p, abroad = economy.parameters, guess.foreign_price
    market = (economy.foreign_quality / economy.tau) ** (p.sigma_f - 1) * np.exp(shocks.demand)
    demands_and_costs = {
        "home": (guess.input_demand, guess.cost),  # eq. 36
        "import": (
            guess.input_demand * (p.alpha_i / abroad) ** p.sigma_x,  # eq. 37
            economy.tau / economy.foreign_productivity * np.exp(shocks.price),
        ),
        "export": (guess.foreign_demand * abroad**p.sigma_f * market, guess.cost / economy.export_productivity),
    }
    trade = {}
    for name, values in zip(MARGINS, guess.values, strict=True):
        margin, (demand, cost) = economy.margins[name], demands_and_costs[name]
        seller = (margin.markup * cost) ** (1 - margin.sigma)  # eq. 45 and 46
        mean = total(seller)
        trade[name] = rule(name, demand * mean ** (1 - margin.crowding), seller / mean, values)
    return trade


def _respond(economy: Economy, shocks: Shocks, rule: Rule, guess: Guess, *, wage_clears: bool) -> Equilibrium:
    """Steps 2 to 6 of appendix C.1. Its `state` is the next guess."""
    p, trade = economy.parameters, _trade(economy, shocks, rule, guess)
    home, exports = trade["home"], trade["export"]
    imports = guess.foreign_price * trade["import"].purchases

    least = LEAST_ACCESS * (home.buyer + guess.foreign_price * trade["import"].buyer)
    bundle = (home.purchases + imports + least) / guess.input_demand  # eq. 33, to the power 1 - sigma_x
    labour_term = p.alpha_l**p.sigma_l * economy.labour_productivity ** (p.sigma_l - 1)
    input_term = (1 - p.alpha_l) ** p.sigma_l * bundle ** ((p.sigma_l - 1) / (p.sigma_x - 1))
    both = labour_term + input_term
    cost = both ** (1 / (1 - p.sigma_l))  # eq. 32

    # Income is wages and profits net of links' costs (eq. 50). Profits on final sales depend on it in turn (eq. 13).
    link_labour = home.labour + exports.labour
    earned = 1 + total(home.sales / p.sigma_hh + exports.sales / p.sigma_fh - link_labour)
    income = earned / (1 - (1 - p.surplus_share) / p.sigma_h)
    markup = p.sigma_h / (p.sigma_h - 1)
    appeal = (markup * cost / economy.quality) ** (1 - p.sigma_h)
    final_sales = (1 - p.surplus_share) * income * appeal / total(appeal)  # eq. 40
    variable_cost = (  # eq. 15, times marginal cost
        final_sales / markup + home.sales * (1 - 1 / p.sigma_hh) + exports.sales * (1 - 1 / p.sigma_fh)
    )

    # Eq. 12. The powers are rough inverse elasticities, which set only the speed of the search.
    surplus = p.surplus_share * income
    needed, sold = total(imports) + np.maximum(surplus, 0), total(exports.sales) + np.maximum(-surplus, 0)
    shortfall = np.clip((needed + 1e-100) / (sold + 1e-100), 0.2, 5)
    state = Guess(
        cost,
        variable_cost * input_term / both / bundle,  # eq. 35
        guess.foreign_demand * (1 if wage_clears else shortfall**0.7),
        guess.foreign_price * (shortfall ** (0.7 / (p.sigma_f + p.sigma_x)) if wage_clears else 1),
        tuple(trade[name].value for name in MARGINS),
    )
    price_index = total(appeal) ** (1 / (1 - p.sigma_h))  # eq. 43
    return Equilibrium(
        economy, state, trade, final_sales, variable_cost, labour_term / both, link_labour, imports, income, price_index
    )


def solve_years(economy: Economy, shocks: Shocks, rule: Rule, guess: Guess, *, wage_clears: bool) -> Equilibrium:
    """All years at once. With `wage_clears`, D_F stays as guessed, and `foreign_price` holds the surplus."""
    years, p = len(shocks.demand), economy.parameters
    guess = guess.lasting(years)
    edges = np.cumsum([part.shape[1] for part in guess.parts])[:-1]

    def pack(state: Guess) -> Array:
        return np.log(np.hstack(state.parts)).ravel()

    def respond(logs: Array) -> Equilibrium:
        state = Guess.of([np.exp(part) for part in np.hsplit(logs.reshape(years, -1), edges)])
        return _respond(economy, shocks, rule, state, wage_clears=wage_clears)

    def update(logs: Array) -> Array:
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                return pack(respond(logs).state)
        except FloatingPointError:
            return np.full_like(logs, np.nan)

    try:  # damped, as in appendix C
        found = fixed_point(
            update, pack(guess), Damped(0.7, near=0.3), tolerance=p.tolerance, max_iter=p.max_iterations
        )
    except NotConverged as failure:
        raise SolverError(
            f"The network model reached no equilibrium: after {p.max_iterations} iterations some log still moved by "
            f"{failure.residual:.1e}. Try a larger `max_iterations`, or parameters nearer the defaults."
            if np.isfinite(failure.residual)
            else "The network model has no equilibrium that we can find: its numbers grow without bound, as when "
            "inputs are so productive that costs fall without end. Try a larger `alpha_l`, or smaller shocks."
        ) from None
    return replace(respond(found.x), iterations=found.iterations, residual=found.residual)
