"""The counterfactual on a study whose files are simulated from the model, so that its truth is known."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from tests.support import built
from tradewake.analysis.results.store import read_results
from tradewake.analysis.solve import solve
from tradewake.analysis.structural.venting import economy
from tradewake.analysis.structural.venting.counterfactual import MODEL
from tradewake.analysis.structural.venting.scenarios import SlumpParameters
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import connect
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow

SIGMA, B = 4, 1.8
YEARS = {2007: (0, 0.9), 2008: (0, 1.1), 2009: (1, 1.2), 2010: (1, 1.0), 2011: (1, 0.8)}  # period, and scale about it
MARKETS = dict(zip(["10", "20", "25"], economy.simulate(2100, SIGMA, B, seed=3), strict=False))
# Sector, firm, period, home sales and exports: an exit, an entry, and a firm that starts to export.
TURNOVER = [("10", "a", "boom", 4, 1), ("10", "b", "bust", 2, 3), ("10", "c", "boom", 6, 0), ("10", "c", "bust", 5, 2)]
STAYS = [("10", "d", "boom", 10, 4), ("10", "d", "bust", 8, 5)]


def totals(markets):
    return np.sum([[part.sum() for part in market.sales(SIGMA, B)[:2]] for market in markets], axis=0)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    firms, imports = [], []
    for sector, periods in MARKETS.items():
        for year, (period, scale) in YEARS.items():
            home, exports, imported = (scale * values for values in periods[period].sales(SIGMA, B))
            ids = [f"{sector}-{i}" for i in range(len(home))]
            accounts = {"industry": f"{sector}11", "sales": home + exports, "exports": exports}
            firms.append(pl.DataFrame({"firm_id": ids, "year": year, **accounts}))
            imports.append({"sector": sector, "year": year, "value": imported})
    files = {"firms/a.parquet": pl.concat(firms), "sector_imports/a.parquet": pl.DataFrame(imports)}
    return built(tmp_path_factory.mktemp("slump"), {name: table.write_parquet for name, table in files.items()})


def moments(warehouse, **given):
    solution = MODEL.solve(SlumpParameters(**given), warehouse, lambda step: None)
    return {moment.name: moment.model for moment in solution.moments}, " ".join(solution.warnings)


def marts(rows, imports=5.0):
    """The marts alone, with one year in each period, for cases small enough to work out by hand."""
    warehouse = connect()
    columns = "sector text, firm_id text, period text, domestic_sales double, exports double"
    warehouse.execute(f"create table boom_bust_means ({columns})")
    for row in rows:
        warehouse.execute("insert into boom_bust_means values (?, ?, ?, ?, ?)", row)
    warehouse.execute("""
        alter table boom_bust_means add column years int default 1;
        create view venting_firm_years as
        select firm_id, period, domestic_sales + exports as sales from boom_bust_means;
        create view boom_bust_spells as
        select firm_id, count_if(period = 'boom')::int as boom_presence, count_if(period = 'bust')::int as bust_presence
        from boom_bust_means group by firm_id""")
    sums = "select sector, period, sum(domestic_sales) as domestic_sales, ?::double as imports from boom_bust_means"
    return warehouse.execute(f"create table sector_periods as {sums} group by 1, 2", [imports])


def test_the_true_counterfactual_is_recovered_and_joins_the_report(study, tmp_path):
    booms, busts = zip(*MARKETS.values(), strict=True)
    boom, bust = totals(booms), totals(busts)
    truth = totals(replace(late, demand=early.demand) for early, late in MARKETS.values())
    share = (truth.sum() - bust.sum()) / (boom.sum() - bust.sum())
    solution = solve("slump_counterfactual", tmp_path, [f"sigma={SIGMA}", f"b={B}", f"demand_share={share}"], study)
    found = {moment.name: moment.model for moment in solution.moments}
    assert found["gamma_b"] == pytest.approx(1 / economy.HOME_DEMAND, rel=1e-9)
    growth = [found["counterfactual_home_growth"], found["counterfactual_export_growth"]]
    assert growth == pytest.approx(truth / boom - 1, rel=1e-9)
    assert found["vent_share"] == pytest.approx((bust[1] - truth[1]) / (bust[1] - boom[1]), rel=1e-9)
    assert (solution.solver["firms"], solution.solver["exporters"], solution.warnings) == (300, 120, [])
    exhibits = list(read_results(study).sections["slump_counterfactual"].exhibits.values())
    assert [exhibit.name for exhibit in exhibits] == ["moments", "scenarios", "demand"]
    assert [set(exhibit.table["firms"]) for exhibit in exhibits[1:]] == [{120}, {120, 300}]


def test_higher_export_costs_are_recovered_too(study):
    with open_warehouse(study) as warehouse:
        found, _ = moments(warehouse, sigma=SIGMA, b=B, gamma_b=1, gamma_tau=1.2)
    booms, busts = zip(*MARKETS.values(), strict=True)
    truth = totals(replace(bust, foreign_appeal=bust.foreign_appeal * 1.2 ** (1 - SIGMA)) for bust in busts)
    growth = [found["counterfactual_home_growth"], found["counterfactual_export_growth"]]
    assert growth == pytest.approx(truth / totals(booms) - 1, rel=1e-9)


def test_flows_that_start_or_stop_are_counted_or_kept():
    found, warnings = moments(marts(TURNOVER + STAYS))
    left_out = [found[f"{period}_{flow}_left_out"] for period in ("boom", "bust") for flow in ("home", "exports")]
    assert left_out == pytest.approx([4 / 20, 1 / 5, 2 / 15, 5 / 10])
    assert found["firms_left_out"] == 2 / 4
    assert (found["export_growth"], found["home_growth"], found["import_share"]) == pytest.approx((0.25, -3 / 16, 0.25))
    assert "50.0% of the bust's exports" in warnings and "Spain stands in for `b` and `demand_share`" in warnings
    found, warnings = moments(marts(TURNOVER + STAYS), flows="all")
    assert (found["export_growth"], found["home_growth"], found["bust_exports_left_out"]) == (1, -0.25, 0)


def test_unknown_sales_are_no_exit_and_a_short_life_counts_for_its_years():
    """Firm a files in the bust, but without its exports. Firm b is there in half of the bust's years."""
    warehouse = marts([*TURNOVER[:2], *STAYS], imports=3)
    warehouse.execute("""
        create or replace view boom_bust_spells as
        from (values ('a', 1, 1), ('b', 0, 0.5::double), ('d', 1, 1)) as spells(firm_id, boom_presence, bust_presence);
        create or replace view venting_firm_years as
        select firm_id, period, domestic_sales + exports as sales from boom_bust_means
        union all select 'a', 'bust', 3""")
    found, warnings = moments(warehouse, flows="all")
    assert (found["home_growth"], found["export_growth"], found["import_share"]) == pytest.approx((-0.1, 0.625, 0.25))
    assert "Firms with 7.5% of all sales have no usable year" in warnings


def test_a_vent_share_that_means_nothing_is_flagged():
    found, warnings = moments(marts([("10", "a", "boom", 10, 4), ("10", "a", "bust", 12, 4)]))
    assert np.isnan(found["vent_share"]) and "Exports did not grow" in warnings and "not a slump" in warnings


def test_missing_inputs_are_named():
    with pytest.raises(TradewakeError, match="source `firms`"):
        moments(marts([]))
    with pytest.raises(TradewakeError, match="export in both"):
        moments(marts(TURNOVER))
    with pytest.raises(TradewakeError, match=r"`sector_imports` has no imports .*: 10\."):
        moments(marts(STAYS, imports=None))
    assumed, given = moments(marts(STAYS, imports=None), import_share=0.2), moments(marts(STAYS, imports=2))
    assert assumed[0] == pytest.approx(given[0])
