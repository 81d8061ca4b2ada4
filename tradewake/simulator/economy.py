"""The home economy: firms whose sales respond to their own and their partners' trade shocks.

It is drawn year by year, and nothing looks ahead. A firm that was made large enough for its later links and exports
would have a size that foretells its shocks, which biases every estimator that takes size as given.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from scipy import sparse

from tradewake.simulator.draws import Floats, Integers, stream
from tradewake.simulator.link_response import Partners
from tradewake.simulator.markets import FirmTrade, MarketTrade, draw_markets, draw_trade
from tradewake.simulator.money import Money, draw_money
from tradewake.simulator.network import Links, draw_network, swap_oversized
from tradewake.simulator.size import Size
from tradewake.simulator.slump import VENTING, Slump, draw_slump
from tradewake.simulator.technology import ENTRY, INDUSTRIES, Plans, draw_plans, elasticities_of, exit_probability
from tradewake.simulator.world import KIND, World
from tradewake.simulator.yearly_links import YearlyLinks

# Huneeus (2020), Table 3, column 1.
PROPAGATION = {
    "import_direct": -0.768,
    "import_upstream": -0.830,
    "import_downstream": 0.857,
    "export_direct": 0.318,
    "export_upstream": -0.513,
    "export_downstream": 0.399,
}
ODDS = {"import": -0.9, "export": -1.6}  # the log odds that a firm of middle size trades
MISSED_FILINGS = 0.02
FILERS = (0.4, 0.65)  # where filing is partial, the largest so many of the firms must file in the first and last year


@dataclass(frozen=True)
class Economy:
    """Amounts are at current prices, and in the dollars of `money.unit`."""

    size: Size
    world: World
    money: Money
    industry: Integers  # of every firm that is ever active
    links: YearlyLinks
    trade: dict[str, list[FirmTrade]]  # by home's flow
    markets: dict[str, MarketTrade]  # by the market's own flow
    shocks: dict[str, Floats]  # firms by years, from the second year on
    plans: Plans
    sales: Floats  # firms by years, as are the next four; also where a firm is not active
    materials: Floats
    is_active: np.ndarray
    has_filed: np.ndarray  # its accounts
    declares: np.ndarray  # its links, where filing is partial
    slump: Slump

    @property
    def employment(self) -> Integers:
        return self.plans.employment

    @property
    def base(self) -> int:
        return self.world.base(self.size.years)

    @property
    def panel(self) -> pl.DataFrame:
        """The base year's firms in their later years, with their true shocks, before any year goes unfiled."""
        is_later = np.arange(1, self.size.years) > self.base
        firm, t = np.nonzero(self.is_active[:, [self.base]] & self.is_active[:, 1:] & is_later)
        columns = {"sales_growth": np.diff(np.log(self.sales)), **self.shocks}
        return pl.DataFrame(
            {"firm_id": self.size.ids(firm), "year": self.size.calendar[1] + t}
            | {name: values[firm, t] for name, values in columns.items()}
        )


def draw_economy(size: Size | int, seed: int, scratch: Path | None = None, world: World = KIND) -> Economy:
    """A number for `size` is that of the firms. With a `scratch` folder, the links are kept there and not in memory."""
    size = Size(size) if isinstance(size, int) else size
    rng, years, base = stream(seed, "firms"), size.years, world.base(size.years)
    entrants = round(ENTRY * size.firms) * world.turnover
    born = np.r_[np.zeros(size.firms, int), np.repeat(np.arange(1, years), entrants)]
    # An entrant takes after a firm of the first year, in its size and its numbers of partners.
    like = np.r_[np.arange(size.firms), rng.integers(size.firms, size=born.size - size.firms)]
    scale, industry = rng.standard_normal(size.firms)[like], rng.integers(len(INDUSTRIES), size=born.size)
    usual = {flow: draw_trade(stream(seed, flow), size, scale, odds) for flow, odds in ODDS.items()}
    usual["export"] = _with_trials(stream(seed, "trial exports"), usual["export"], born.size, size.markets_per_flow)
    markets = {flow: draw_markets(stream(seed, f"world {flow}"), size, world.unpriced_markets) for flow in ODDS}
    market_shocks = {"import": markets["export"].price_shocks, "export": markets["import"].value_shocks}

    network = stream(seed, "network")
    ties = draw_network(network, scale[: size.firms], size.links)
    partners = Partners(network, ties, like, years)
    level = _usual_sales(rng, scale, industry, like, ties, usual)
    plans = draw_plans(stream(seed, "plans"), industry, level, years)
    slump, money = draw_slump(size, seed, born.size), draw_money(world, len(INDUSTRIES), years, seed)

    shape = (born.size, years)
    sales, materials, is_active = np.empty(shape), np.empty(shape), np.empty(shape, bool)
    shocks = {term: np.zeros((born.size, years - 1)) for term in PROPAGATION}
    trade: dict[str, list[FirmTrade]] = {flow: [] for flow in ODDS}
    links, from_trade, alive = YearlyLinks(scratch), np.zeros(born.size), born == 0
    for t, year in enumerate(size.calendar):
        is_active[:, t] = alive = alive | (born == t)
        if t:
            ties = partners.revise(scale, ties, alive, t)
            ties = swap_oversized(network, ties, level / 2, level * plans.elasticities[:, 2] / 2)
            from_trade += sum(PROPAGATION[term] * shock[:, t - 1] for term, shock in shocks.items())
        price, demand = money.output_price[industry, t], slump.demand[:, t]
        output = plans.output[:, t] * np.exp(from_trade) * slump.unseen[:, t] * demand
        sales[:, t] = np.round(price * output * plans.surprise[:, t], 2)
        materials[:, t] = np.round(price * output * plans.elasticities[:, 2], 2)

        # Exports grow with the firm, and against the part of its sales that is due to demand at home.
        index = price * output / level
        exports = _traded(usual["export"].pop(0), alive, index * demand ** (VENTING - 1), 0.9 * sales[:, t])
        imports = _traded(usual["import"].pop(0), alive, index, 0.8 * materials[:, t])
        trade["export"].append(exports)
        trade["import"].append(imports)
        room = sales[:, t] - exports.totals(born.size), materials[:, t] - imports.totals(born.size)
        links[t] = _valued(ties, index, *room)

        if t in (0, base):
            for flow, own in (("import", imports), ("export", exports)):
                weights = _shares(own.firm, own.market, own.value, (born.size, size.markets_per_flow))
                for reach, shock in _passed_on(weights @ market_shocks[flow][t:].T, links[t]).items():
                    shocks[f"{flow}_{reach}"][:, t:] = shock
            partners.follow({flow: shocks[f"{flow}_direct"] for flow in ODDS}, t)
        if world.turnover:
            risk = exit_probability(plans.tfp(t, output)[alive], industry[alive], year + 1, world)
            alive[alive] = rng.random(born.size)[alive] >= risk

    # Nobody misses the base year, so that the weights that a build finds are the true ones.
    has_filed = is_active & ((rng.random(shape) > MISSED_FILINGS) | (np.arange(years) == base))
    declares = _filers(sales, is_active) if world.partial_filing else is_active
    return Economy(
        size, world, money, industry, links, trade, markets, shocks, plans,
        sales, materials, is_active, has_filed, declares, slump,
    )  # fmt: skip


def _usual_sales(
    rng: np.random.Generator,
    scale: Floats,
    industry: Integers,
    like: Integers,
    first: Links,
    trade: dict[str, list[FirmTrade]],
) -> Floats:
    """Ample for what a firm sells and buys in the first year, and for its exports to grow severalfold in the slump."""
    sold, bought = (np.bincount(end, first.value, scale.size)[like] for end in (first.seller, first.buyer))
    exports, imports = (trade[flow][0].totals(scale.size) for flow in ("export", "import"))
    needed = np.maximum(sold + 6 * exports, (bought + imports) / elasticities_of(industry)[:, 2])
    return needed * rng.uniform(1.5, 2.5, scale.size) + rng.lognormal(11.5 + 0.5 * scale, 0.5)


def _fitting(totals: Floats, room: Floats) -> Floats:
    """The factor, 1 at most, that brings each firm's total within its room."""
    return room / np.maximum(totals, room)


def _traded(usual: FirmTrade, alive: np.ndarray, index: Floats, room: Floats) -> FirmTrade:
    factor = index * _fitting(usual.totals(index.size) * index, room)
    kept = alive[usual.firm]
    return FirmTrade(
        usual.firm[kept], usual.market[kept], np.maximum(usual.value * factor[usual.firm], 0.01)[kept].round(2)
    )


def _valued(ties: Links, index: Floats, can_sell: Floats, can_buy: Floats) -> Links:
    """Links grow with their seller, within both ends' accounts. One that is too large gives way before the others."""
    value = np.minimum(ties.value * index[ties.seller], 0.7 * np.minimum(can_sell[ties.seller], can_buy[ties.buyer]))
    for end, room in ((ties.seller, can_sell), (ties.buyer, can_buy)):
        value = value * _fitting(np.bincount(end, value, index.size).astype(float), 0.95 * room)[end]
    return Links(ties.seller, ties.buyer, np.ceil(value))


def _shares(rows: Integers, columns: Integers, values: Floats, shape: tuple[int, int]) -> sparse.csr_array:
    totals = np.bincount(rows, values, shape[0])
    return sparse.csr_array((values / totals[rows], (rows, columns)), shape)


def _passed_on(direct: Floats, links: Links) -> dict[str, Floats]:
    shape = (len(direct), len(direct))
    return {
        "direct": direct,
        "upstream": _shares(links.buyer, links.seller, links.value, shape) @ direct,
        "downstream": _shares(links.seller, links.buyer, links.value, shape) @ direct,
    }


def _with_trials(rng: np.random.Generator, usual: list[FirmTrade], firms: int, markets: int) -> list[FirmTrade]:
    """A few other firms try a market in one year after the first, so that there is an extensive margin."""
    others = np.setdiff1d(np.arange(firms), usual[0].firm)
    trial = np.where(rng.random(others.size) < 0.04, rng.integers(1, len(usual), others.size), -1)
    years = []
    for t, x in enumerate(usual):
        new = others[trial == t]
        firm, market = np.r_[x.firm, new], np.r_[x.market, rng.integers(markets, size=new.size)]
        years.append(FirmTrade(firm, market, np.r_[x.value, rng.lognormal(7, 0.5, new.size)]))
    return years


def _filers(sales: Floats, is_active: np.ndarray) -> np.ndarray:
    """Those whose sales have ever passed a threshold, which falls."""
    shares = np.linspace(*FILERS, sales.shape[1])
    thresholds = [np.quantile(sales[is_active[:, t], t], 1 - share) for t, share in enumerate(shares)]
    return is_active & np.logical_or.accumulate(is_active & (sales > thresholds), axis=1)
