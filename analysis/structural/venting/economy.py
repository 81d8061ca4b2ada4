"""An economy simulated from the model. It is solved in levels, from (E.1)-(E.10), and shares no code with the hats."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq, root

from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.venting.equilibrium import Array, Sales, Sector

# Spain's growth from boom to bust, as section J.3 gives it. The three imply exports' share of sales in the boom.
EXPORT_GROWTH, HOME_GROWTH, TOTAL_GROWTH = 0.1199, -0.1591, -0.1023
EXPORT_SHARE = (TOTAL_GROWTH - HOME_GROWTH) / (EXPORT_GROWTH - HOME_GROWTH)
# The rest is ours.
SECTORS = 21
EXPORTERS = 0.4  # the share of firms, which are mostly the larger ones
IMPORT_SHARES = (0.2, 0.4)  # of sectors' spending in the boom
HOME_DEMAND = 0.92  # in the bust, over the boom
FIRM_SHOCKS = 0.2  # standard deviation of the log changes of a firm's own shifters


@dataclass(frozen=True)
class Market:
    """One sector in one period. Arrays are by firm."""

    supply: Array  # (sigma / (sigma - 1) * omega / phi) ** (-(sigma - 1) / (1 + lambda))
    home_appeal: Array  # (xi / tau) ** (sigma - 1)
    foreign_appeal: Array  # the same, times foreign B * P ** sigma; zero if it does not export
    rivals: float  # foreign firms' term of the price index, the sum of (price / xi) ** (1 - sigma)
    demand: float  # B = E / P

    def sales(self, sigma: float, b: float) -> tuple[Array, Array, float]:
        """Firms' home sales and exports, and imports, at the price index at which they exhaust spending."""

        def at(price: float) -> tuple[Array, Array, float]:
            shifter = self.demand * price**sigma
            total = (self.supply * (shifter * self.home_appeal + self.foreign_appeal)) ** (1 / (1 + b))  # (E.10)
            scale = self.supply * total**-b  # (E.7)
            return scale * shifter * self.home_appeal, scale * self.foreign_appeal, shifter * self.rivals

        def excess(log_price: float) -> float:  # (J.6)
            home, _, imports = at(np.exp(log_price))
            return np.log((home.sum() + imports) / self.demand) - log_price

        return at(np.exp(brentq(excess, -200 / sigma, 200 / sigma, xtol=1e-14)))


def _draw_sector(firms: int, b: float, foreign: Array, productivity: float, seed: list[int]) -> tuple[Market, Market]:
    """The boom and the bust. Supply and demand are those at which the boom's price index is one."""
    rng = np.random.default_rng(seed)
    log_size, entry, appeal = rng.standard_normal((3, firms))
    exporter = log_size + entry >= np.quantile(log_size + entry, 1 - EXPORTERS)
    size, abroad, import_share = np.exp(log_size), exporter * np.exp(appeal) * foreign[0], rng.uniform(*IMPORT_SHARES)
    spending = np.sum(size / (1 + abroad)) / (1 - import_share)
    boom = Market(size ** (1 + b) / (1 + abroad), np.full(firms, 1 / spending), abroad, import_share, spending)
    shocks = np.exp(FIRM_SHOCKS * rng.standard_normal((3, firms)))
    return boom, replace(
        boom,
        supply=boom.supply * productivity * shocks[0],
        home_appeal=boom.home_appeal * shocks[1],
        foreign_appeal=abroad * foreign[1] * shocks[2],
        demand=spending * HOME_DEMAND,
    )


def observe(name: str, boom: Market, bust: Market, sigma: float, b: float) -> Sector:
    home, exports, _ = boom.sales(sigma, b)
    return Sector(name, Sales(home.sum(), exports.sum()), *bust.sales(sigma, b))


def simulate(firms: int, sigma: float, b: float, seed: int) -> list[tuple[Market, Market]]:
    """Each sector's boom and bust. Foreign demand and the bust's productivity give Spain's three aggregates."""

    def draw(logs: Array) -> list[tuple[Market, Market]]:
        foreign, productivity = np.exp(logs[:2]), np.exp(logs[2])
        sizes = [len(part) for part in np.array_split(range(firms), SECTORS)]
        return [_draw_sector(size, b, foreign, productivity, [seed, i]) for i, size in enumerate(sizes)]

    def gaps(logs: Array) -> Array:
        sectors = [observe("", *periods, sigma, b) for periods in draw(logs)]
        boom, bust = np.sum([(sector.boom, sector.bust) for sector in sectors], axis=0)
        return np.log([boom[1] / boom.sum() / EXPORT_SHARE, *(bust / boom / [1 + HOME_GROWTH, 1 + EXPORT_GROWTH])])

    failure = SolverError("No simulated economy has Spain's aggregates at this `sigma` and `b`. Lower them.")
    try:
        found = root(gaps, np.zeros(3), tol=1e-12, options={"factor": 1})
    except ValueError:  # a trial left the bracket of price indices
        raise failure from None
    if not np.abs(found.fun).max() < 1e-9:
        raise failure
    return draw(found.x)
