from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from tests.support import make_study, query
from tradewake.cli.new_study import init
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.simulator import declarations
from tradewake.simulator.draws import YEARS
from tradewake.simulator.economy import PROPAGATION, draw_economy
from tradewake.simulator.errors import declared_links
from tradewake.simulator.network import draw_network, revise_network
from tradewake.simulator.size import NATIONAL
from tradewake.simulator.study import simulate
from tradewake.warehouse.build import build

pytestmark = pytest.mark.slow


def test_the_warehouse_finds_the_economy_under_the_dirt(simulated):
    economy = draw_economy(400, seed=1)
    links = {
        (y, str(s + 100_001), str(b + 100_001)): v
        for t, (y, x) in enumerate(zip(YEARS, economy.links, strict=True))
        for s, b, v in zip(x.seller, x.buyer, x.value, strict=True)
        if economy.has_filed[s, t] and economy.has_filed[b, t]
    }
    kept = {row[:3]: row[3] for row in query(simulated, "select year, seller_id, buyer_id, value from firm_links")}
    lowered = query(
        simulated, "select year, seller_id, buyer_id from link_corrections where rule != 'both sides report'"
    )
    assert kept.keys() == links.keys()
    assert {link for link in links if kept[link] != links[link]} <= set(lowered)

    ours = query(
        simulated,
        f"select firm_id, year, {', '.join(PROPAGATION)}, sales_growth "
        "from firm_shocks left join firm_growth using (firm_id, year)",
    )
    truth = {row[:2]: row[2:] for row in economy.panel.select("firm_id", "year", *PROPAGATION, "sales_growth").rows()}
    found, planted = np.array([row[2:] for row in ours], dtype=float), np.array([truth[row[:2]] for row in ours])
    assert len(ours) == len(truth)
    reweighted = {firm for year, *pair in lowered if year == YEARS[0] for firm in pair if (year, *pair) in kept}
    is_true = [row[0] not in reweighted for row in ours]
    found, planted = found[is_true], planted[is_true]
    assert len(reweighted) < 10
    assert 0 < np.isnan(found[:, -1]).mean() < 0.1  # years that were never filed
    np.testing.assert_allclose(np.where(np.isnan(found), planted, found), planted, atol=1e-9)


def test_a_small_nation_has_its_size_and_the_warehouse_finds_its_economy(tmp_path, monkeypatch):
    size, study = replace(NATIONAL, firms=500, markets=1800, declarations=8000), Study(tmp_path)
    monkeypatch.setattr(declarations, "BATCH", 3000)
    simulate(study, size, 0)
    build(study)
    assert query(study, "from meta.warnings") == []
    rows = dict(query(study, "select year, count(*) from raw.firm_to_firm group by year"))
    assert rows == pytest.approx(dict.fromkeys(range(2005, 2014), 8000), rel=0.03)
    assert query(study, "select count(distinct (flow, country, product)) from market_shocks") == [(1800,)]
    assert query(study, "from firm_links where try_cast(seller_id as double) is not null") == []

    economy = draw_economy(size, 0)  # in memory, where the study's links went through files
    errors = pl.concat(declared_links(economy, 0)).drop_nulls("error")
    errors = errors.with_columns(**{end: size.ids(errors[end].to_numpy()) for end in ("seller", "buyer")})
    found = query(study, "select year, seller_id, buyer_id, replace(rule, ' in every year', '') from link_corrections")
    assert set(found) >= set(errors["year", "seller", "buyer", "error"].rows())
    assert errors["error"].n_unique() == 5

    terms = ", ".join(PROPAGATION)
    reweighted = {firm for year, *pair, rule in found if year == 2005 and rule.endswith("time") for firm in pair}
    ours = {row[:2]: row[2:] for row in query(study, f"select firm_id, year, {terms} from firm_shocks")}
    truth = economy.panel.filter(~pl.col("firm_id").is_in(reweighted))
    assert len(ours) == 500 * 8
    assert len(reweighted) < 50
    np.testing.assert_allclose(
        [ours[key] for key in truth["firm_id", "year"].rows()], truth[list(PROPAGATION)], atol=1e-9
    )


def test_the_national_size_has_450_000_markets():
    assert 2 * len(set(NATIONAL.countries)) * len(set(NATIONAL.products)) == 450_000


@pytest.mark.parametrize("change", [{"years": 7}, {"markets": 10}, {"declarations": 100}, {"firms": 1000}])
def test_an_impossible_size_is_refused(change):
    with pytest.raises(TradewakeError, match=next(iter(change))):
        replace(NATIONAL, **change)


def test_the_files_are_dirty_and_in_publishers_layouts(simulated):
    rules = {
        rule
        for (rule,) in query(simulated, "select rule from sample_ledger where value_lost != 0 or rows_in != rows_out")
    }
    assert rules >= {
        "self-link",
        "credit notes",
        "both sides report",
        "summed by pair, year and reporter",
        "breakdown of a total",
    }
    layouts = {layout for (layout,) in query(simulated, "select layout from extract_files")}
    assert layouts >= {"Chile DUS", "Chile DIN", "Comtrade", "WIOD 2016 world table", "Amadeus or Orbis filings"}
    assert query(simulated, "from meta.warnings") == []


@pytest.mark.parametrize("is_first_year", [True, False])
def test_the_network_has_the_shape_of_complete_vat_networks(is_first_year):
    """The targets are from Bacilieri et al. Tails are Hill's estimates, given a tenth's leeway for sampling."""

    def tail(values, share):
        top = np.sort(values)[::-1][: int(share * values.size) + 1]
        return 1 / np.log(top[:-1] / top[-1]).mean()

    firms, rng = 10_000, np.random.default_rng(0)
    size = rng.standard_normal(firms)
    links = draw_network(rng, size)
    wants = np.bincount(links.seller, minlength=firms), np.bincount(links.buyer, minlength=firms)
    links = links if is_first_year else revise_network(rng, size, links, *wants)
    later = revise_network(rng, size, links, *wants)
    customers, suppliers = np.bincount(links.seller, minlength=firms), np.bincount(links.buyer, minlength=firms)
    pairs, degree = links.seller * firms + links.buyer, customers + suppliers
    assert customers.mean() == pytest.approx(39 * (firms / 86_000) ** 0.32, rel=0.01)
    assert [tail(suppliers, 0.04), tail(customers, 0.04), tail(links.value, 0.01)] == pytest.approx(
        [2.55, 1.5, 1.15], rel=0.1
    )
    ends = np.log(degree[np.array([np.r_[links.seller, links.buyer], np.r_[links.buyer, links.seller]])])
    assert np.corrcoef(ends)[0, 1] == pytest.approx(-0.12, abs=0.03)
    assert np.isin(links.buyer * firms + links.seller, pairs).mean() == pytest.approx(0.05, abs=0.005)
    assert np.isin(pairs, later.seller * firms + later.buyer).mean() == pytest.approx(0.5, abs=0.03)


def test_a_seed_gives_the_same_bytes_and_replaces_an_earlier_simulation(tmp_path):
    def contents(seed):
        simulate(Study(tmp_path), 50, seed)
        return {path.name: path.read_bytes() for path in (tmp_path / "extracts").rglob("*.*")}

    init(Study(tmp_path))
    assert contents(3) != contents(4) == contents(4)


def test_it_never_replaces_a_users_file(own_study, tmp_path):
    mine = own_study.extracts / "firms/mine.csv"
    mine.write_text("mine")
    for study in (own_study, make_study(tmp_path / "other", {}, 'home = "PER"')):
        with pytest.raises(TradewakeError, match="left as it is"):
            simulate(study, 50, 0)
    assert mine.read_text() == "mine"
