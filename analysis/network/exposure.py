"""How firms are exposed to markets, as sparse matrices. Partners' weights times trade weights is never formed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import polars as pl
from scipy import sparse

from tradewake.analysis.estimators import EstimationError
from tradewake.core.sql import Connection, scalar

FLOWS = ("import", "export")
REACHES = ("direct", "upstream", "downstream")
TERMS = tuple((flow, reach) for flow in FLOWS for reach in REACHES)
SHOCKS = tuple(f"{flow}_{reach}" for flow, reach in TERMS)


@dataclass(frozen=True)
class Weights:
    """Those of one year. Arrays that go in and come out have a row for each firm or market."""

    trade: Mapping[str, sparse.csr_array]  # by flow: firms by markets
    network: Mapping[str, sparse.csr_array]  # by direction: firms by partners

    def to_firms(self, term: int, shocks: np.ndarray) -> np.ndarray:
        flow, reach = TERMS[term]
        direct = self.trade[flow] @ shocks
        return direct if reach == "direct" else self.network[reach] @ direct


@dataclass(frozen=True)
class Exposure:
    firms: pl.Series  # ids, in the order of the matrices' rows
    markets: pl.DataFrame  # flow, country and product, in the order of their columns
    shocks: Mapping[int, np.ndarray]  # by year: each market's, or NaN
    weights: Callable[[int], Weights]  # by year


def read_exposure(warehouse: Connection) -> Exposure:
    """One year's weights are in memory at a time."""
    firms = "select firm_id, cast(row_number() over (order by firm_id) - 1 as integer) as firm"
    firms += " from (select distinct firm_id from firm_shocks)"
    markets = """
        select *, cast(row_number() over (order by flow, country, product) - 1 as integer) as market
        from (select distinct flow, country, product from yearly_trade_weights)"""
    ids, names = (warehouse.sql(f"from ({q}) order by {key}").pl() for q, key in ((firms, "firm"), (markets, "market")))
    weight_years = dict(warehouse.execute("select distinct year, weight_year from yearly_trade_weights").fetchall())

    def fetch(query: str, *values: object) -> list[np.ndarray]:
        with warehouse.cursor() as cursor:
            cursor.register("firms", ids.to_arrow())
            cursor.register("markets", names.to_arrow())
            return list(cursor.execute(query, values).fetchnumpy().values())

    def matrix(columns: int, query: str, *values: object) -> sparse.csr_array:
        row, column, weight = fetch(query, *values)
        return sparse.csr_array((weight, (row, column)), (ids.height, columns))

    @lru_cache(1)
    def weights(weight_year: int) -> Weights:
        year = min(year for year, theirs in weight_years.items() if theirs == weight_year)
        trade = """
            select firm, market, weight
            from yearly_trade_weights join firms using (firm_id) join markets using (flow, country, product)
            where year = ? and flow = ?"""
        network = """
            select firms.firm, partners.firm as partner, weight
            from yearly_network_weights as weights
            join firms on weights.firm_id = firms.firm_id join firms as partners on partner_id = partners.firm_id
            where year = ? and direction = ?"""
        return Weights(
            {flow: matrix(names.height, trade, year, flow) for flow in FLOWS},
            {reach: matrix(ids.height, network, year, reach) for reach in REACHES[1:]},
        )

    year, market, shock = fetch(
        "select year, market, shock from market_shocks join markets using (flow, country, product)"
    )
    shocks = {}
    for one in sorted(weight_years):
        shocks[one] = np.full(names.height, np.nan)
        shocks[one][market[year == one]] = shock[year == one]
    return Exposure(ids["firm_id"], names.drop("market"), shocks, lambda year: weights(weight_years[year]))


def read_long_exposure(warehouse: Connection, yearly: Exposure) -> Exposure:
    """One period, which bears its last year."""
    year = scalar(warehouse, "select min(year) from shock_sample semi join long_sample using (weight_year)")
    if year not in yearly.shocks:
        raise EstimationError("No firm trades in the year of the weights. Set `base_year`.")
    markets = yearly.markets.join(
        warehouse.sql("from long_market_shocks").pl(), yearly.markets.columns, "left", maintain_order="left"
    )
    shocks = {scalar(warehouse, "select long_end from network_settings"): markets["shock"].to_numpy()}
    return replace(yearly, shocks=shocks, weights=lambda _: yearly.weights(year))
