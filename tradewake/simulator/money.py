"""Home's prices and exchange rates. The economy is drawn in dollars of a fixed rate, and written in its own money."""

from dataclasses import dataclass

import numpy as np

from tradewake.simulator.draws import YEARS, Floats, stream
from tradewake.simulator.world import World

PRICE_YEAR = 2010
PER_DOLLAR = {"CLP": 500.0, "EUR": 0.75, "CZK": 19.0, "HUF": 208.0, "PLN": 3.0}  # in PRICE_YEAR
OWN_CURRENCIES = {"CZ": "CZK", "HU": "HUF", "PL": "PLN"}
DEVALUATION = 0.2  # in logs, from 2009 on


@dataclass(frozen=True)
class Money:
    currency: str  # of the accounts and declarations
    unit: float  # so much of it is written for each dollar that is drawn
    rate: Floats  # so much buys a dollar, by year
    output_price: Floats  # industries by years, 1 in the first; also that of materials
    capital_price: Floats  # by year


def draw_rates(world: World, seed: int) -> dict[str, Floats]:
    """Per dollar, in each of YEARS."""
    if not world.exchange_rates:
        return {"EUR": np.full(len(YEARS), PER_DOLLAR["EUR"])}
    steps = stream(seed, "exchange rates").normal(-0.02, 0.07, (len(PER_DOLLAR), len(YEARS)))
    logs = steps.cumsum(axis=1) + DEVALUATION * (np.array(YEARS) >= 2009)
    index = np.exp(logs - logs[:, [YEARS.index(PRICE_YEAR)]])
    return {
        currency: (level * path).round(6) for (currency, level), path in zip(PER_DOLLAR.items(), index, strict=True)
    }


def draw_money(world: World, industries: int, years: int, seed: int) -> Money:
    rng = stream(seed, "home prices")
    inflation = rng.normal(0.03, 0.02, years - 1) + rng.normal(0, 0.03, (industries + 1, years - 1))
    prices = np.exp(np.c_[np.zeros(industries + 1), inflation].cumsum(axis=1))
    if not world.exchange_rates:
        return Money("USD", 1, np.ones(years), prices[:-1], prices[-1])
    return Money("CLP", PER_DOLLAR["CLP"], draw_rates(world, seed)["CLP"][-years:], prices[:-1], prices[-1])
