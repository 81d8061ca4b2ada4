"""The time of `propagation` on 2 million firm-years, beside bare calls of pyfixest.

The analysis is more than one regression. It reads its marts, fits six yearly and six long specifications, counts the
firms behind every coefficient for the release, and takes exposure-robust errors through every link of the base year.
The bare calls get frames that are already in memory, and do only those twelve regressions.

Without a study, the marts are tables in memory, with a nation's markets and partners and with outcomes that are noise.
A built study's marts are views, which take a few seconds more to read: `python -m benchmarks.propagation STUDY`.
"""

import sys
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
import pyfixest
from scipy import sparse

from tradewake.analysis.network.exposure import FLOWS, SHOCKS
from tradewake.analysis.network.propagation import OUTCOMES, PROPAGATION, yearly
from tradewake.analysis.network.sample import DUMMIES, read_yearly
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, connect
from tradewake.settings import Settings
from tradewake.simulator.markets import draw_markets, draw_trade, shocks_to
from tradewake.simulator.network import draw_network
from tradewake.simulator.size import NATIONAL, Size
from tradewake.warehouse.connection import open_warehouse

SIZE = NATIONAL.scaled(5 / 6)  # 250,000 firms in eight years with shocks


@dataclass(frozen=True)
class Seconds:
    analysis: float  # all of `propagation`
    bare_all: float  # its twelve regressions
    baseline: float  # only its specification `sales`, from the marts to the firms behind it
    bare_baseline: float  # that one regression


def made_up_marts(size: Size) -> Connection:
    rng, warehouse = np.random.default_rng(0), connect()
    scale, years, ids = rng.standard_normal(size.firms), size.calendar[1:], size.ids(np.arange(size.firms))
    links = draw_network(rng, scale, size.links)
    country, product = np.divmod(np.arange(size.markets_per_flow), len(size.products))
    markets = pl.DataFrame(
        {"country": pl.Series(size.countries).gather(country), "product": pl.Series(size.products).gather(product)}
    )

    def shares(firm: np.ndarray, other: np.ndarray, value: np.ndarray, width: int) -> sparse.coo_array:
        return sparse.csr_array((value / np.bincount(firm, value)[firm], (firm, other)), (size.firms, width)).tocoo()

    def add(name: str, rows: pl.DataFrame) -> None:
        warehouse.register("added", rows.to_arrow())
        warehouse.execute(f"create table if not exists {name} as from added limit 0; insert into {name} from added")
        warehouse.unregister("added")

    network = {
        "upstream": shares(links.buyer, links.seller, links.value, size.firms),
        "downstream": shares(links.seller, links.buyer, links.value, size.firms),
    }
    for direction, weights in network.items():
        ends = {"firm_id": ids.gather(weights.row), "partner_id": ids.gather(weights.col)}
        add("partners", pl.DataFrame(ends | {"direction": direction, "weight": weights.data}))
    terms = {}
    for flow, odds in zip(FLOWS, (-0.9, -1.6), strict=True):
        trade, shocks = draw_trade(rng, size, scale, odds)[0], shocks_to(draw_markets(rng, size).value)
        weights = shares(trade.firm, trade.market, trade.value, markets.height)
        add(
            "trade",
            markets[weights.col].with_columns(firm_id=ids.gather(weights.row), flow=pl.lit(flow), weight=weights.data),
        )
        for year, shock in zip(years, shocks, strict=True):
            add("market_shocks", markets.with_columns(flow=pl.lit(flow), year=year, shock=shock))
        terms[f"{flow}_direct"] = direct = weights @ shocks.T
        terms |= {f"{flow}_{direction}": partners @ direct for direction, partners in network.items()}

    firm, t = np.divmod(np.arange(size.firms * len(years)), len(years))
    columns = {"firm_id": ids.gather(firm), "year": years[0] + t, "industry": firm % 12}
    columns |= {name: values.ravel() for name, values in terms.items()}
    columns |= {name: rng.random(firm.size) < 0.5 for name in DUMMIES}
    columns |= {
        f"{name}_growth": np.where(rng.random(t.size) < 0.04, np.nan, rng.normal(0, 0.1, t.size)) for name in OUTCOMES
    }
    add("panel", pl.DataFrame(columns, nan_to_null=True))
    each_year = f"(select range as year, {size.calendar[0]} as weight_year from range({years.start}, {years.stop}))"
    known = ", ".join(f"0e0 as {shock}_missing" for shock in SHOCKS)
    warehouse.execute(f"""
        create view yearly_network_weights as from partners, {each_year};
        create view yearly_trade_weights as from trade, {each_year};
        create view firm_shocks as select firm_id, year, {", ".join(SHOCKS)} from panel;
        create view shock_terms as select firm_id, year, {", ".join(DUMMIES)} from panel;
        create view firm_growth as select firm_id, year, sales_growth from panel;
        create view firm_degrees as select firm_id, year, suppliers_growth, buyers_growth from panel;
        create view shock_sample as
            select firm_id, year, {size.calendar[0]} as weight_year, null::text as left_out_by, {known} from panel;
        create view shock_coverage as select year, flow, avg(shock) as mean_shock from market_shocks group by all;
        create view long_differences as select * exclude (year), year as long_end from panel where year = {years[-1]};
        create view long_sample as select * exclude (year) from shock_sample where year = {years[-1]};
        create view long_market_shocks as select * exclude (year) from market_shocks where year = {years[-1]};
        create view study_settings as select {size.calendar[0]} as base_year, null as weight_lag;
        create view network_settings as select {size.calendar[0]} as long_start, {years[-1]} as long_end""")
    return warehouse


def compare(warehouse: Connection) -> Seconds:
    """One run of each, which must agree."""
    start = time.perf_counter()
    found = PROPAGATION.run(warehouse, Settings())
    analysis, start = time.perf_counter() - start, time.perf_counter()
    yearly(read_yearly(warehouse, Settings()), "sales", with_controls=False)
    baseline = time.perf_counter() - start
    assert not found.omitted, found.omitted

    panel, firms = (
        rows.with_columns(pl.col(DUMMIES).cast(pl.Float64)).to_pandas()
        for rows in (read_yearly(warehouse, Settings()).rows, warehouse.sql("from long_differences").pl())
    )
    shocks, both = " + ".join(SHOCKS), " + ".join(SHOCKS + DUMMIES)
    ours, bare = {estimation.specification: estimation.results for estimation in found.estimations}, {}
    for outcome in OUTCOMES:
        for name, terms, rows, errors in (
            (outcome, f"{shocks} | firm_id + year", panel, {"CRV1": "firm_id + year"}),
            (f"{outcome}_controls", f"{both} | firm_id + year", panel, {"CRV1": "firm_id + year"}),
            (f"{outcome}_long", both, firms, "HC1"),
            (f"{outcome}_long_industry", f"{both} | industry", firms, "HC1"),
        ):
            with warnings.catch_warnings(action="ignore"):
                start = time.perf_counter()
                fit = pyfixest.feols(f"{outcome}_growth ~ {terms}", rows, vcov=errors)
                bare[name] = time.perf_counter() - start
            np.testing.assert_allclose(ours[name].params[list(SHOCKS)], fit.coef()[list(SHOCKS)], atol=1e-6)
            del fit
    return Seconds(analysis, sum(bare.values()), baseline, bare["sales"])


def run(study: Path | None = None, size: Size = SIZE) -> Seconds:
    with open_warehouse(Study(study)) if study else made_up_marts(size) as warehouse:
        return compare(warehouse)


if __name__ == "__main__":
    took = run(*map(Path, sys.argv[1:]))
    for what, ours, beside, theirs in (
        ("the whole analysis", took.analysis, "its twelve regressions", took.bare_all),
        ("the whole analysis", took.analysis, "the baseline alone", took.bare_baseline),
        ("its baseline", took.baseline, "the baseline alone", took.bare_baseline),
    ):
        print(f"{what}: {ours:.1f} s; pyfixest for {beside}: {theirs:.1f} s; ratio {ours / theirs:.2f}")
