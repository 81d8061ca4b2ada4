"""How often the intervals of `propagation`, clustered and exposure-robust, hold the planted coefficients.

The simulator's noise has nothing to do with markets. The other worlds add unobserved market shocks, which reach firms
through the same weights as the observed ones. Both kinds may last, or be shared by a country or the world.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl
from scipy import signal, sparse

from tradewake.analysis.estimators import Results, fixed_effects
from tradewake.analysis.network.exposure import FLOWS, SHOCKS, Exposure, Weights
from tradewake.analysis.network.exposure_robust import regress
from tradewake.analysis.network.propagation import regress_sales
from tradewake.simulator.draws import YEARS
from tradewake.simulator.economy import PROPAGATION, Economy, draw_economy
from tradewake.simulator.markets import draw_markets, shocks_to
from tradewake.simulator.size import COUNTRIES, MARKETS, PRODUCTS

WORLDS = {
    "as simulated": {"unobserved": 0},
    "unobserved market shocks": {},
    "lasting shocks": {"persistence": 0.8},
    "a world cycle": {"cycle": 0.1},
    "shocks to whole countries": {"countries": 0.2},
}


def exposure_of(economy: Economy) -> Exposure:
    firms, links = economy.industry.size, economy.links[0]

    def shares(rows: np.ndarray, columns: np.ndarray, values: np.ndarray, width: int) -> sparse.csr_array:
        return sparse.csr_array((values / np.bincount(rows, values)[rows], (rows, columns)), (firms, width))

    trade = [economy.trade[flow][0] for flow in FLOWS]
    weights = Weights(
        {FLOWS[i]: shares(t.firm, t.market + i * MARKETS, t.value, 2 * MARKETS) for i, t in enumerate(trade)},
        {
            "upstream": shares(links.buyer, links.seller, links.value, firms),
            "downstream": shares(links.seller, links.buyer, links.value, firms),
        },
    )
    levels = [economy.markets["export"].value / economy.markets["export"].quantity, economy.markets["import"].value]
    shocks = np.hstack([np.where(np.isnan(np.diff(level, axis=0)), np.nan, shocks_to(level)) for level in levels])
    names = [(flow, country, product) for flow in FLOWS for country in COUNTRIES for product in PRODUCTS]
    markets = pl.DataFrame(names, ["flow", "country", "product"], orient="row")
    return Exposure(
        economy.size.ids(np.arange(firms)), markets, dict(zip(YEARS[1:], shocks, strict=True)), lambda _: weights
    )


def change_shocks(
    economy: Economy, seed: int, unobserved: float = 0.5, persistence: float = 0, cycle: float = 0, countries: float = 0
) -> tuple[pl.DataFrame, Exposure]:
    """`unobserved` is the effect of the unobserved shocks through each of the six terms."""
    rng, exposure, panel = np.random.default_rng([seed, 1]), exposure_of(economy), economy.panel
    seen = np.array(list(exposure.shocks.values()))
    both = np.array([np.nan_to_num(seen), np.hstack([shocks_to(draw_markets(rng, economy.size).value) for _ in FLOWS])])
    both = signal.lfilter([1], [1, -persistence], both, axis=1)
    both += np.repeat(rng.normal(0, cycle, (2, len(seen), len(FLOWS))), MARKETS, axis=2)
    both += np.repeat(rng.normal(0, countries, (2, len(seen), len(FLOWS) * len(COUNTRIES))), len(PRODUCTS), axis=2)
    seen, weights = np.where(np.isnan(seen), np.nan, both[0]), exposure.weights(YEARS[1])
    for term, (name, effect) in enumerate(PROPAGATION.items()):
        new, hidden = (pl.Series(weights.to_firms(term, g.T).ravel()) for g in (np.nan_to_num(seen), both[1]))
        growth = panel["sales_growth"] + effect * (new - panel[name]) + unobserved * hidden
        panel = panel.with_columns(growth, new.alias(name))
    return panel, replace(exposure, shocks=dict(zip(YEARS[1:], seen, strict=True)))


def long_differences(rows: pl.DataFrame, exposure: Exposure) -> dict[str, Results]:
    """Over all the years, whose shocks add up."""
    firms = rows.group_by("firm_id", maintain_order=True).agg(pl.sum("sales_growth", *SHOCKS), pl.max("year"))
    dummies = {f"has_{shock}": pl.col(shock) != 0 for shock in SHOCKS}
    firms, summed = firms.with_columns(**dummies), np.nansum(list(exposure.shocks.values()), axis=0)
    once = replace(exposure, shocks={YEARS[-1]: summed})
    return {
        "long": fixed_effects(firms, "sales_growth", SHOCKS, controls=list(dummies)),
        "long, exposure-robust": regress(firms, "sales_growth", SHOCKS, once, list(dummies), is_panel=False).same,
    }


def coverage(seeds: int, firms: int, worlds: Sequence[str] = tuple(WORLDS)) -> pl.DataFrame:
    draws, truth = [], np.array(list(PROPAGATION.values()))
    for seed in range(seeds):
        economy = draw_economy(firms, seed)
        for world in worlds:
            rows, exposure = change_shocks(economy, seed, **WORLDS[world])
            found = regress(rows, "sales_growth", SHOCKS, exposure)
            fits = {"clustered": regress_sales(rows), "exposure-robust": found.same, "recentred": found.recentred}
            for errors, results in (fits | long_differences(rows, exposure)).items():
                low, high = results.conf_int().loc[list(SHOCKS)].to_numpy().T
                columns = {"covered": (low <= truth) & (truth <= high), "width": high - low}
                draws.append(pl.DataFrame({"world": world, "errors": errors, "term": SHOCKS} | columns))
    table = pl.concat(draws)
    table = pl.concat([table, table.with_columns(term=pl.lit("all"))])
    return table.group_by("world", "errors", "term", maintain_order=True).mean()


if __name__ == "__main__":
    seeds, firms = map(int, sys.argv[1:] or (200, 2000))
    print(f"{seeds} simulated economies of {firms:,} firms")
    with pl.Config(tbl_rows=-1, float_precision=3):
        print(coverage(seeds, firms))
