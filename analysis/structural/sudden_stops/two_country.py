"""Two countries that differ only in their number of firms, (45)-(54), at an exchange rate and a foreign wage of one."""

from dataclasses import dataclass

from tradewake.analysis.structural.sudden_stops.equilibrium import Allocation
from tradewake.analysis.structural.sudden_stops.markets import Sellers, choke_price, sellers
from tradewake.analysis.structural.sudden_stops.parameters import RegimeParameters
from tradewake.analysis.structural.sudden_stops.steady_state import balancing_wage, small_economy


@dataclass(frozen=True)
class World:
    wage: float
    home_cutoff: float  # z^H
    foreign_cutoff: float  # z^*H
    exports: Sellers
    imports: Sellers


def two_countries(p: RegimeParameters, n: float) -> World:
    """Home has the share `n` of the world's `m + m_star` potential firms, and trade is balanced."""
    ours, theirs = n * (p.m + p.m_star), (1 - n) * (p.m + p.m_star)

    def at_wage(wage: float) -> World:
        cost, lam, foreign_lam = wage**p.sigma, p.wage_markup / wage, p.wage_markup
        choke = choke_price(p, lam, (ours, cost), (theirs, p.tau))  # (50)
        foreign_choke = choke_price(p, foreign_lam, (theirs, 1.0), (ours, p.tau * cost))  # (51)
        exports = sellers(p, ours, p.tau * cost, foreign_choke, foreign_lam / p.gamma)
        return World(wage, cost / choke, 1 / foreign_choke, exports, sellers(p, theirs, p.tau, choke, lam / p.gamma))

    def surplus(wage: float) -> float:  # (52)
        world = at_wage(wage)
        return world.exports.revenue - world.imports.revenue

    return at_wage(balancing_wage(surplus))


def closed_foreign_cutoff(p: RegimeParameters) -> float:
    """(51) at n = 0."""
    return 1 / choke_price(p, p.wage_markup, (p.m + p.m_star, 1.0))


def small_counterpart(p: RegimeParameters, n: float) -> Allocation:
    """The small economy with Home's firms, facing the demand (54) of a Foreign that it does not affect."""
    slope, world = p.wage_markup / p.gamma, p.m + p.m_star
    demand = {"demand_a": slope / closed_foreign_cutoff(p), "demand_b": slope}
    return small_economy(p.model_copy(update={**demand, "m": n * world, "m_star": (1 - n) * world, "b_bar": 0.0}))
