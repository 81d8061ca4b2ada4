from dataclasses import replace

import numpy as np
import pandas as pd
import polars as pl
import pytest

from benchmarks.exposure_coverage import coverage, exposure_of
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.network.exposure import SHOCKS
from tradewake.analysis.network.exposure_robust import regress
from tradewake.analysis.network.propagation import PROPAGATION
from tradewake.settings import Settings
from tradewake.simulator.economy import draw_economy
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow

MARKET = ["term", "country", "product"]
# Every path from a market's shock to a firm, which the analysis never forms.
PATHS = """
    with paths as (
        select firm_id, firm_id as trader, year, flow, 'direct' as reach, country, product, weight
        from yearly_trade_weights
        union all
        select n.firm_id, t.firm_id, n.year, flow, direction, country, product, n.weight * t.weight
        from yearly_network_weights as n join yearly_trade_weights as t on partner_id = t.firm_id and n.year = t.year
    )
    select *, flow || '_' || reach as term from paths join market_shocks using (flow, country, product, year)"""


@pytest.fixture(scope="module", params=["kind", "rolling"])
def found(request):
    """What `propagation` gives, by name, and the paths to a sample whose effects and controls were removed."""
    study = request.getfixturevalue(request.param)
    with open_warehouse(study) as warehouse:
        outcome, paths = PROPAGATION.run(warehouse, Settings()), warehouse.sql(PATHS).df()
        assert (warehouse.sql("select distinct weight_year from yearly_trade_weights").pl().height > 1) == (
            request.param == "rolling"
        )
        rows = warehouse.sql("""
            from firm_shocks join firm_growth using (firm_id, year) join shock_sample using (firm_id, year)
            where sales_growth is not null and left_out_by is null
            qualify count(*) over (partition by firm_id) > 1""").df()
    rows = rows.set_index(["firm_id", "year"])
    direct = paths[paths.reach == "direct"].assign(sum=paths.weight * paths.shock).groupby(["flow", "year"])
    means = (direct["sum"].sum() / direct.weight.sum()).unstack("flow").loc[rows.index.get_level_values("year")]
    missing = rows[[f"{shock}_missing" for shock in SHOCKS]].to_numpy()
    controls = np.c_[missing, missing * means[[shock[:6] for shock in SHOCKS]].to_numpy()]
    paths = paths.join(rows[[]], on=["firm_id", "year"], how="inner").reset_index(drop=True)
    by_year = paths.assign(sum=paths.weight * paths.shock).groupby(["flow", "year"])
    paths["mean"] = by_year["sum"].transform("sum") / by_year.weight.transform("sum")
    paths["own"] = paths.weight * (paths.shock - paths["mean"])
    instruments = paths.pivot_table("own", ["firm_id", "year"], "term", "sum").reindex(rows.index).fillna(0)
    dummies = pd.get_dummies(rows.index.to_frame().astype(str), drop_first=True, dtype=float).assign(one=1).to_numpy()
    dummies = np.c_[dummies, controls]
    values = np.c_[rows[["sales_growth", *SHOCKS]], instruments[list(SHOCKS)]]
    net = values - dummies @ np.linalg.lstsq(dummies.T @ dummies, dummies.T @ values)[0]
    paths["row"] = rows.index.get_indexer(pd.MultiIndex.from_frame(paths[["firm_id", "year"]]))
    parts = {f.specification: f.results for f in outcome.estimations} | {e.name: e.table for e in outcome.exhibits}
    return parts, paths, net[:, 0], net[:, 1:7], net[:, 7:]


def test_the_coefficients_and_the_sample_are_those_of_sales(found):
    clustered, robust = found[0]["sales"], found[0]["sales_exposure_robust"]
    assert robust.params.to_dict() == pytest.approx(clustered.params[list(SHOCKS)].to_dict())
    assert robust.nobs == clustered.nobs


@pytest.mark.parametrize("name", ["sales_exposure_robust", "sales_recentred"])
def test_errors_equal_a_sum_over_every_path(found, name):
    parts, paths, y, x, z = found
    z = z if name == "sales_recentred" else x
    bread = np.linalg.inv(z.T @ x)
    residual = (y - x @ bread @ z.T @ y)[paths.row]

    def variance(shock, *cluster):
        sums = paths.assign(score=shock * residual).pivot_table("score", list(cluster), "term", "sum", fill_value=0)
        influence = sums[list(SHOCKS)].to_numpy() @ bread.T
        return influence.T @ influence

    countries = variance(paths.own, "country", "year") - variance(paths.own, "country", "year", "product")
    values, vectors = np.linalg.eigh(countries)
    expected = variance(paths.own, "product") + vectors @ np.diag(values.clip(0)) @ vectors.T
    if name == "sales_exposure_robust":
        usual = paths.groupby(["flow", "year"])["mean"].first().groupby("flow").mean()
        expected += variance(paths.weight * (paths["mean"] - paths.flow.map(usual)), "year")
    assert parts[name].params.to_numpy() == pytest.approx(bread @ z.T @ y)
    assert parts[name].cov.to_numpy() == pytest.approx(expected)


def test_the_markets_named_have_the_largest_rotemberg_weights(found):
    parts, paths, _, x, _ = found
    for k, term in enumerate(SHOCKS):
        others, own = np.delete(x, k, axis=1), paths[paths.term == term]
        partialled = x[:, k] - others @ np.linalg.lstsq(others, x[:, k])[0]
        markets = own.assign(part=own.own * partialled[own.row] / (partialled @ partialled)).groupby(MARKET)
        weights, top = markets.part.sum(), parts["top_markets"].filter(term=term)
        largest = weights.abs().nlargest(5).index
        assert top.select(MARKET).rows() == list(largest)
        assert top["rotemberg_weight"].to_numpy() == pytest.approx(weights[largest].to_numpy())
        assert top["firms"].to_list() == markets.trader.nunique()[largest].to_list()
        row = parts["effective_shocks"].row(k, named=True)
        exposure = own.groupby(["country", "product", "year"]).weight.sum() / own.weight.sum()
        assert (row["shocks"], row["common_weight"]) == pytest.approx((1 / (exposure**2).sum(), 1 - weights.sum()))


def test_intervals_cover_with_unobserved_market_shocks():
    """240 intervals: three standard errors of their share are 4.2 points."""
    covered = dict(coverage(40, 300, ["unobserved market shocks"]).filter(term="all")["errors", "covered"].rows())
    for errors in ("exposure-robust", "recentred", "long, exposure-robust"):
        assert covered[errors] == pytest.approx(0.95, abs=0.042)


def test_few_products_are_reported_and_one_is_refused():
    economy = draw_economy(200, 0)
    exposure = exposure_of(economy)

    def with_products(digits):
        markets = exposure.markets.with_columns(pl.col("product").str.head(digits))
        return regress(economy.panel, "sales_growth", SHOCKS[:2], replace(exposure, markets=markets)).same

    few = with_products(2)
    assert "fewer than 20 products" in few.warnings[0]
    assert (few.df < 12).all()
    with pytest.raises(EstimationError, match="too few for exposure-robust standard errors"):
        with_products(0)
    with pytest.raises(EstimationError, match="is not the weights times"):
        regress(economy.panel.with_columns(pl.col("import_direct") * 2), "sales_growth", SHOCKS, exposure)
