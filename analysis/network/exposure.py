"""How firms are exposed to markets, as sparse matrices. Partners' weights times trade weights is never formed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import polars as pl
from scipy import sparse

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.specifications.matrices import read_links, read_matrix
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
    firms = warehouse.sql("select distinct firm_id from firm_shocks order by all").pl()
    markets = warehouse.sql("select distinct flow, country, product from yearly_trade_weights order by all").pl()
    weight_years = dict(warehouse.execute("select distinct year, weight_year from yearly_trade_weights").fetchall())

    @lru_cache(1)
    def weights(weight_year: int) -> Weights:
        year = min(year for year, theirs in weight_years.items() if theirs == weight_year)
        trade = """
            select of_row.number, of_column.number as market, weight
            from yearly_trade_weights join of_row using (firm_id) join of_column using (flow, country, product)
            where year = ? and flow = ?"""
        return Weights(
            {flow: read_matrix(warehouse, trade, [year, flow], firms, markets) for flow in FLOWS},
            {to: read_links(warehouse, "yearly_network_weights", "year", year, to, firms) for to in REACHES[1:]},
        )

    known = warehouse.sql("from market_shocks semi join yearly_trade_weights using (flow, country, product)").pl()
    shocks = {
        year: markets.join(known.filter(year=year), markets.columns, "left", maintain_order="left")["shock"].to_numpy()
        for year in sorted(weight_years)
    }
    return Exposure(firms["firm_id"], markets, shocks, lambda year: weights(weight_years[year]))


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
