import re
from dataclasses import replace
from unittest import mock

import numpy as np
import polars as pl
import pytest
from typer.testing import CliRunner

from benchmarks import recovery
from tests.models.project import marts
from tests.support import make_study, query, takes_minutes
from tradewake.cli.commands import app
from tradewake.cli.new_study import init
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.simulator import declarations, slump
from tradewake.simulator.draws import YEARS
from tradewake.simulator.economy import PROPAGATION, draw_economy
from tradewake.simulator.errors import declared_links
from tradewake.simulator.network import draw_network, revise_network
from tradewake.simulator.size import NATIONAL
from tradewake.simulator.study import simulate
from tradewake.simulator.world import HARD, KIND
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow


def test_the_warehouse_finds_the_economy_under_the_dirt(kind):
    economy = draw_economy(400, seed=1)
    links = {
        (y, str(s + 100_001), str(b + 100_001)): v
        for t, (y, x) in enumerate(zip(YEARS, economy.links, strict=True))
        for s, b, v in zip(x.seller, x.buyer, x.value, strict=True)
        if economy.has_filed[s, t] and economy.has_filed[b, t]
    }
    kept = {row[:3]: row[3] for row in query(kind, "select year, seller_id, buyer_id, value from firm_links")}
    lowered = query(kind, "select year, seller_id, buyer_id from link_corrections where rule != 'both sides report'")
    assert kept.keys() == links.keys()
    assert {link for link in links if kept[link] != links[link]} <= set(lowered)

    ours = query(
        kind,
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
    simulate(study, size, 0, world=KIND)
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


def test_a_build_warns_only_of_what_was_made_partial(simulated, kind):
    assert query(kind, "from meta.warnings") == []
    warnings = [text for (text,) in query(simulated, "select warning from meta.warnings")]
    assert sorted(re.split("[.:]", text)[0] for text in warnings) == [
        "Only 3 of the months of 2002 are in `firm_to_firm` and customs imports and customs exports",
        "Only some firms file their links",
    ]


def test_every_mart_of_the_default_study_has_rows(simulated):
    """It has no [[shock]]. The study that is built on Spark has."""
    of_shocks = {mart for mart in marts() if mart.startswith("study_")} - {"study_settings"}
    assert {mart for mart in marts() if not query(simulated, f"from {mart} limit 1")} == {"rejected_rows", *of_shocks}


def test_the_warehouse_finds_the_hard_worlds_filers_exits_and_exports(simulated):
    economy = draw_economy(400, seed=1, world=HARD)
    firm, t = np.nonzero(economy.has_filed[:, 1:])
    keys = list(zip(economy.size.ids(firm), (YEARS[1] + t).tolist(), strict=True))

    filers = set(query(simulated, "select firm_id, year from link_filers where year > 2002"))
    declaring = {key for key, declares in zip(keys, economy.declares[firm, t + 1], strict=True) if declares}
    assert filers & set(keys) <= declaring
    assert len(filers & declaring) > 0.98 * len(declaring)  # the others have no link
    share = economy.declares.sum(axis=0) / economy.is_active.sum(axis=0)
    assert share[0] == 0.4
    assert share[-1] > 0.65

    exits = {firm for (firm,) in query(simulated, "select firm_id from firm_turnover where is_exit")}
    gone = set(economy.size.ids(np.flatnonzero(~economy.is_active[:, -1])))
    assert len(exits & gone) > 0.9 * max(len(exits), len(gone))

    # The accounts have no exports, so these are customs' dollars at each year's rate.
    exports = {row[:2]: row[2] for row in query(simulated, "select firm_id, year, exports from venting_firm_years")}
    pesos = 500 * np.column_stack([x.totals(economy.industry.size) for x in economy.trade["export"]])[firm, t + 1]
    planted = dict(zip(keys, pesos, strict=True))
    assert exports == pytest.approx({key: planted[key] for key in exports}, rel=1e-3)
    assert np.ptp(np.log(economy.money.rate)) > 0.15


def test_a_filers_shocks_are_the_true_ones_unless_a_market_is_unpriced(simulated):
    economy = draw_economy(400, seed=1, world=HARD)
    filers = economy.size.ids(np.flatnonzero(economy.declares[:, economy.base]))
    with open_warehouse(simulated) as warehouse:
        found = warehouse.sql("from firm_shocks where year > 2005").pl()
    both = economy.panel.filter(pl.col("firm_id").is_in(filers.implode())).join(found, ["firm_id", "year"])
    for flow in ("import", "export"):
        gaps = both.filter(pl.col(f"{flow}_direct") != 0).select(
            is_true=(pl.col(f"{flow}_direct") - pl.col(f"{flow}_direct_right")).abs() < 1e-5,
            is_priced=pl.col(f"{flow}_coverage") > 1 - 1e-9,
        )
        assert gaps["is_true"].equals(gaps["is_priced"], check_names=False)
        assert 0.5 < gaps["is_priced"].mean() < 0.95


def test_nothing_looks_ahead():
    """A deeper slump changes no earlier year. Otherwise size would foretell shocks, and bias venting out."""
    usual = draw_economy(300, 0, world=HARD)
    with mock.patch.object(slump, "DEPTH", slump.DEPTH * np.where(np.array(YEARS) >= 2009, 2, 1)):
        deeper = draw_economy(300, 0, world=HARD)
    boom = YEARS.index(2009)
    np.testing.assert_array_equal(usual.sales[:, :boom], deeper.sales[:, :boom])
    np.testing.assert_array_equal(usual.employment, deeper.employment)
    assert (usual.sales[:, boom:] != deeper.sales[:, boom:]).all()


def test_links_and_trade_fit_in_the_accounts_and_keep_their_tail():
    economy = draw_economy(5000, 0, world=HARD)
    firms = economy.industry.size
    for t, links in enumerate(economy.links):
        sold = np.bincount(links.seller, links.value, firms) + economy.trade["export"][t].totals(firms)
        bought = np.bincount(links.buyer, links.value, firms) + economy.trade["import"][t].totals(firms)
        assert (sold <= economy.sales[:, t] * economy.is_active[:, t]).all()
        assert (bought <= economy.materials[:, t] * economy.is_active[:, t]).all()
    top = np.sort(links.value)[-links.value.size // 100 :]
    assert 1 / np.log(top[1:] / top[0]).mean() == pytest.approx(1.15, rel=0.2)


@takes_minutes
def test_the_benchmark_recovers_what_is_planted_in_the_hard_world(tmp_path):
    analyses, path = ["propagation", "productivity", "reallocation", "product_margins"], tmp_path / "results.csv"
    for _ in range(2):  # the second run finds nothing to do
        recovery.run(path, 5000, range(1), analyses)
    rows = pl.read_csv(path)
    assert rows["analysis"].value_counts().sort("analysis")["count"].to_list() == [4, 36, 24, 2]
    assert rows["estimate"].null_count() == 0
    assert ((rows["estimate"] - rows["value"]).abs() < 4 * rows["std_error"]).all()
    told = rows.filter(~pl.col("specification").str.contains("long"))
    assert (told["conf_low"] * told["value"] > 0).all()
    assert (told["conf_high"] * told["value"] > 0).all()


def test_the_benchmarks_summary_by_hand():
    """Seeds 0 and 1 miss by 1 and 3, and the truth lies in the gap of the second's two rays."""
    rows = pl.DataFrame(
        {"seed": [0, 1, 2], "estimate": [3.0, 5.0, None], "conf_low": [1.0, -np.inf, None]}
        | {"conf_high": [4.0, np.inf, None], "gap_low": [None, 1.0, None], "gap_high": [None, 3.0, None]}
    ).with_columns(firms=50, specification=pl.lit("s"), value=2.0)
    (found,) = recovery.summarise(rows, ["specification"]).drop("firms", "specification").to_dicts()
    assert found == pytest.approx(
        {"seeds": 3, "missing": 1, "bias": 2, "bias_error": 1, "relative_bias": 1, "relative_bias_error": 0.5}
        | {"coverage": 0.5, "coverage_error": 0.5, "median_relative_bias": 1}
    )


def test_flags_add_and_remove_features(tmp_path):
    flags = ["simulate", str(tmp_path), "--firms", "50", "--without", "all", "--with", "partial-last-year"]
    assert CliRunner().invoke(app, flags).exit_code == 0
    settings = Study(tmp_path).settings.read_text()
    assert "has: partial_last_year.\n" in settings
    assert "bust_end = 2012" in settings
    dates = pl.read_csv(tmp_path / "extracts/firm_to_firm/vat_2013.csv", try_parse_dates=True)["date"]
    assert set(dates.dt.month()) == {1, 2, 3, 4, 5}
    with pytest.raises(TradewakeError, match="not to both"):
        HARD.changed(["turnover"], ["turnover"])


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
