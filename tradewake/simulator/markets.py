"""World markets, each a country and a product, and the firms that trade with them."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from tradewake.simulator.draws import WINSORIZE, Floats, Integers
from tradewake.simulator.size import Size

UNREPORTED, UNWEIGHED = 0.03, 0.05  # the shares of markets that never report, and that never give a quantity


@dataclass(frozen=True)
class MarketTrade:
    """The markets' trade with everyone but home, years by markets. NaN is a gap in what they report."""

    value: Floats
    quantity: Floats
    value_shocks: Floats  # what moves firms, from the second year on
    price_shocks: Floats


@dataclass(frozen=True)
class FirmTrade:
    """Firms' trade with markets in one flow and year."""

    firm: Integers
    market: Integers
    value: Floats

    def totals(self, firms: int) -> Floats:
        return np.bincount(self.firm, self.value, firms).astype(float)  # without any row, they would be integers


def _wander(rng: np.random.Generator, size: Size, spread: float) -> Floats:
    """An index whose yearly changes have a country's part, a product's part and the market's own."""
    shape = (size.years, len(size.countries), len(size.products))
    change = rng.standard_t(6, shape) + 0.3 * rng.standard_normal((*shape[:2], 1))
    change += 0.4 * rng.standard_normal((shape[0], 1, shape[2]))
    return np.exp(np.cumsum(spread * change, axis=0)).reshape(size.years, -1)


def draw_markets(rng: np.random.Generator, size: Size, unpriced: bool = False) -> MarketTrade:
    """With `unpriced` markets, more goes unreported, and what goes unreported still moves firms."""
    true_value = np.round(rng.lognormal(19, 1, size.markets_per_flow) * _wander(rng, size, 0.14))
    true_quantity = np.round(true_value / (rng.lognormal(1, 0.8, size.markets_per_flow) * _wander(rng, size, 0.10)))
    lacks_value, lacks_quantity = rng.random(true_value.shape) < 0.01, rng.random(true_value.shape) < 0.02
    if unpriced:
        lacks_value |= rng.random(size.markets_per_flow) < UNREPORTED
        lacks_quantity |= rng.random(size.markets_per_flow) < UNWEIGHED
    value = np.where(lacks_value, np.nan, true_value)
    quantity = np.where(lacks_value | lacks_quantity, np.nan, true_quantity)
    unseen = (true_value, true_value / true_quantity) if unpriced else (None, None)
    return MarketTrade(value, quantity, shocks_to(value, unseen[0]), shocks_to(value / quantity, unseen[1]))


def shocks_to(level: Floats, unseen: Floats | None = None) -> Floats:
    """Log changes, clipped within each year, from the second year on. A gap gives the change in `unseen`, or else 0."""
    change = np.diff(np.log(level), axis=0)
    low, high = np.nanquantile(change, [WINSORIZE, 1 - WINSORIZE], axis=1, keepdims=True)
    return np.nan_to_num(np.clip(change if unseen is None else np.diff(np.log(unseen), axis=0), low, high))


def draw_trade(rng: np.random.Generator, size: Size, scale: Floats, odds: float) -> list[FirmTrade]:
    """One flow, year by year. Larger firms trade more often and with more markets, and keep most of them."""
    traders = np.flatnonzero(rng.random(scale.size) < expit(odds + scale))
    firm = np.repeat(traders, 1 + rng.poisson(size.further_markets * np.exp(0.4 * scale[traders])))
    appeal = rng.lognormal(0, 0.7, size.markets_per_flow)
    appeal /= appeal.sum()
    market = rng.choice(appeal.size, firm.size, p=appeal)
    usual = rng.lognormal(8.5 + 0.7 * scale[firm], 1)
    years = []
    for _ in size.calendar:
        years.append(FirmTrade(firm, market, np.round(usual * rng.lognormal(0, 0.2, firm.size) + 1, 2)))
        market = np.where(rng.random(firm.size) < 0.72, market, rng.choice(appeal.size, firm.size, p=appeal))
    return years
