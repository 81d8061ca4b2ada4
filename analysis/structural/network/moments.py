"""The moments of section 4.2 and appendix D.2, in the model."""

import numpy as np

from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import compress, independent_columns
from tradewake.analysis.structural.network.dynamics import long_run, transition
from tradewake.analysis.structural.network.economy import Shocks
from tradewake.analysis.structural.network.equilibrium import Equilibrium, total
from tradewake.analysis.structural.network.formation import Trade
from tradewake.analysis.structural.network.parameters import Array

SHOCKS = tuple(f"{flow}_{reach}" for flow in ("import", "export") for reach in ("direct", "upstream", "downstream"))
PROPAGATION = tuple(f"sales_on_{shock}" for shock in SHOCKS)
DRAWS, SPREAD = 8, 0.1  # of the market shocks behind the regressions


def _share(part: Array, whole: Array) -> Array:
    """Zero for a firm without the whole."""
    return part / np.where(whole > 0, whole, np.inf)


def _chance_to_trade(state: Equilibrium, links: Array) -> Array:
    """That a firm has at least one of so many markets. With it, moments do not jump when a type starts to trade."""
    return -np.expm1(-state.economy.parameters.markets * links)


def _sizes(state: Equilibrium) -> dict[str, float]:
    """In logs. Those with exports are among exporters."""
    exports = state.trade["export"]
    chance = _chance_to_trade(state, exports.links)[0]
    final, labour = np.log(state.final_sales[0]), np.log(state.employment[0])
    abroad = np.log(np.maximum(_share(exports.sales[0], chance), 1e-300))
    everyone, exporters = np.cov(final, labour, bias=True), np.full((3, 3), np.nan)
    if chance.any():
        exporters = np.cov([abroad, final, labour], aweights=chance, bias=True)
    return {
        "var_final_sales": everyone[0, 0],
        "var_exports": exporters[0, 0],
        "var_employment": everyone[1, 1],
        "cov_final_sales_exports": exporters[0, 1],
        "cov_final_sales_employment": everyone[0, 1],
        "cov_exports_employment": exporters[0, 2],
    }


def _links(name: str, trade: Trade, nu: float) -> dict[str, float]:
    """A link survives if it is not revised, or is accepted again. In a steady state m = a."""
    (accepted,), everyone = trade.accepted, np.ones_like(trade.buyer)
    again = accepted.over_buyers(np.vstack([everyone, trade.buyer]), "accepted_twice")
    return {
        f"{name}_log_density": np.log(trade.links.mean()),
        f"{name}_survival": nu + (1 - nu) * again[0].mean() / trade.links.mean(),
        f"{name}_value_survival": nu + (1 - nu) * (trade.seller * again[1]).mean() / trade.sales.mean(),
    }


def cross_section(state: Equilibrium) -> dict[str, float]:
    """Of a steady state. A moment of a margin without links is not finite."""
    p = state.economy.parameters
    wages, home, imports = state.employment.mean(), state.trade["home"].sales.mean(), state.imports.mean()
    with np.errstate(divide="ignore", invalid="ignore"):
        found = _sizes(state) | {
            "labour_share": wages / (wages + home + imports),
            "imports_to_home_inputs": imports / home,
            "link_labour_share": state.link_labour.mean(),
            "imports_to_gdp": imports / state.income[0, 0],
            "exports_to_gdp": state.trade["export"].sales.mean() / state.income[0, 0],
            # Table D.8's slopes are these exactly, by eq. 38, 41 and 40.
            "import_price_slope": 1 - p.sigma_hf,
            "export_price_slope": 1 - p.sigma_fh,
            "market_price_slope": 1 - p.sigma_f,
        }
        for name, margin in state.economy.margins.items():
            found |= _links(name, state.trade[name], margin.nu)
    return {name: float(value) for name, value in found.items()}


def _of_suppliers(trade: Trade, values: Array) -> Array:
    return _share(trade.accepted[0].over_sellers(trade.seller * values), trade.access)


def _of_buyers(trade: Trade, values: Array) -> Array:
    return _share(trade.seller * trade.accepted[0].over_buyers(trade.buyer * values), trade.sales)


def _suppliers(trade: Trade) -> Array:
    return trade.accepted[0].over_sellers(np.ones_like(trade.seller))


def _regress(y: Array, terms: dict[str, Array], controls: list[Array]) -> dict[str, float]:
    """With a fixed effect for each draw, on the types whose outcome is known in all. Collinear terms are NaN."""
    known = np.isfinite(y).all(axis=0)
    columns = [np.broadcast_to(column, y.shape)[:, known] for column in (y, *terms.values(), *controls)]
    if not known.any():
        return dict.fromkeys(terms, np.nan)
    small = compress(np.column_stack([(column - total(column)).ravel() for column in columns]))
    outcome, x = small[:, 0], small[:, 1:]
    # All are shocks or chances, so a column that is far shorter than the longest is only rounding.
    lengths = np.full(x.shape[1], 1e-3 * np.linalg.norm(x, axis=0).max())
    kept, slopes = independent_columns(x, lengths), np.full(x.shape[1], np.nan)
    slopes[kept] = least_squares(outcome, x[:, kept]).params
    is_alone = [independent_columns(np.roll(x, -1 - i, axis=1), lengths)[-1] for i in range(x.shape[1])]
    return dict(zip(terms, np.where(is_alone, slopes, np.nan).tolist(), strict=False))


def regressions(state: Equilibrium) -> dict[str, float]:
    """Eq. 4 and 6, on changes between steady states after independent shocks to markets, as in eq. 2 and 3."""
    economy, home = state.economy, state.trade["home"]
    draws = np.random.default_rng(economy.parameters.seed).normal(0, SPREAD, (2, DRAWS, economy.tau.size))
    imports, exports = state.trade["import"], state.trade["export"]
    for draw, flows in zip(draws, (exports.purchases, imports.sales), strict=True):
        draw -= _share(total(draw * flows), total(flows))  # as among very many markets, they add up to nothing
    after = long_run(state, Shocks(*draws))
    trades = [_chance_to_trade(state, links) for links in (_suppliers(imports), exports.links)]
    direct = {
        "import": trades[0] * _of_suppliers(imports, draws[1]),
        "export": trades[1] * _of_buyers(exports, draws[0]),
    }
    reached, by_size = dict[str, Array](), dict[str, Array]()
    for (flow, shock), chance in zip(direct.items(), trades, strict=True):
        reached[f"sales_on_{flow}_direct"] = shock
        reached[f"sales_on_{flow}_upstream"] = _of_suppliers(home, shock)
        reached[f"sales_on_{flow}_downstream"] = _of_buyers(home, shock)
        of_traders = np.abs(shock[:, chance[0] > 0.5])
        large = np.abs(shock) > (np.median(of_traders) if of_traders.size else 0)
        by_size |= {f"buyers_on_{flow}_small": shock * ~large, f"buyers_on_{flow}_large": shock * large}
    with np.errstate(divide="ignore", invalid="ignore"):
        buyers = np.log(after.trade["home"].links / home.links)
    return _regress(np.log(after.sales / state.sales), reached, trades) | _regress(buyers, by_size, [])


def sluggishness(state: Equilibrium) -> dict[str, float]:
    """Home links' elasticity to a lasting rise of 1% in all import prices, after one year and after three (fig. 4)."""
    none = Shocks.none(state.economy)
    path, _ = transition(state, Shocks(np.tile(none.demand, (3, 1)), np.tile(none.price + 0.01, (3, 1))))
    if not (state.trade["home"].links.any() and state.imports.any()):
        return {}
    first, _, third = np.log(path.trade["home"].links[:3].mean(axis=1) / state.trade["home"].links.mean()) / 0.01
    return {"links_after_one_year": first, "links_after_three_years": third, "links_three_to_one": third / first}
