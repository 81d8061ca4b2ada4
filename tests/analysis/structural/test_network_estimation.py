"""Estimating the network model, and running it as a user does."""

import json

import numpy as np
import polars as pl
import pytest

from tests.support import ROOT, built, query
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.store import read_results
from tradewake.analysis.solve import solve
from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.network import targets
from tradewake.analysis.structural.network.dynamics import steady_state
from tradewake.analysis.structural.network.economy import draw_economy
from tradewake.analysis.structural.network.estimation import estimate, moments_to_match
from tradewake.analysis.structural.network.foreign import recover_markets
from tradewake.analysis.structural.network.moments import cross_section, regressions
from tradewake.analysis.structural.network.parameters import NetworkParameters
from tradewake.core.errors import TradewakeError
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow

SMALL = NetworkParameters(home_types=40, foreign_types=60, step=0.2)
QUICK = ["home_types=40", "foreign_types=60", "step=0.2", "tolerance=1e-7", "horizon_tolerance=0.01"]


def test_planted_parameters_are_recovered_from_the_papers():
    planted = {"alpha_l": 0.55, "var_labour": 0.5, "nu_home": 0.6, "s_home": 1.4, "delta_home": 0.03, "nu_export": 0.25}
    start = NetworkParameters()
    truth = cross_section(steady_state(draw_economy(start.but(**planted))))
    fit = estimate(start, list(planted), {name: truth[name] for name in moments_to_match(list(planted), [])})
    assert {name: getattr(fit.parameters, name) for name in planted} == pytest.approx(planted, rel=1e-4)
    assert len(fit.warnings) == 1 and "`s_home` is weakly identified" in fit.warnings[0]


def test_a_planted_elasticity_is_recovered_from_the_propagation_regression():
    start = SMALL.but(alpha_l=0.55, delta_import=0.1)
    truth = regressions(steady_state(draw_economy(start.but(sigma_h=3.2, tolerance=1e-10))))
    fit = estimate(start, ["sigma_h"], {name: truth[name] for name in moments_to_match(["sigma_h"], [])})
    assert fit.parameters.sigma_h == pytest.approx(3.2, rel=1e-3)


def test_a_target_out_of_reach_is_a_warning_and_an_idle_moment_an_error():
    fit = estimate(SMALL, ["nu_home"], {"home_survival": 0.01})
    assert "edge" in fit.warnings[0] and "home_survival" in fit.warnings[1]
    with pytest.raises(SolverError, match="do not pin down `nu_home`"):
        estimate(SMALL, ["nu_home"], {"import_price_slope": -2})


def test_markets_primitives_are_recovered_from_their_trade():
    """From flows by eq. 40 to 46, where each firm sells to some markets only."""
    p, rng = SMALL, np.random.default_rng(0)
    e, cost, sells = draw_economy(p), rng.lognormal(size=40), rng.random((60, 40)) < 0.3
    offer = sells * (np.outer(e.tau, cost) / e.export_productivity) ** (1 - p.sigma_fh)
    cif = (offer.sum(1) ** (1 / (1 - p.sigma_fh)) / e.foreign_quality) ** (1 - p.sigma_f)
    market, firm = np.nonzero(sells)
    value = (offer * (cif / e.tau / offer.sum(1))[:, None])[sells]
    exports = pl.DataFrame({"firm": firm, "market": market, "value": value, "price": cost[firm]})
    alone = pl.DataFrame({"firm": [99], "market": [60], "value": [1.0], "price": [1.0]})
    price = 3.1 / 2.1 * e.tau / e.foreign_productivity
    markets = pl.DataFrame({"market": range(62), "cif_value": [*cif, 2, None], "import_price": [*price, None, 1]})
    found = recover_markets(pl.concat([exports, alone]), markets)
    expected = np.c_[e.tau, np.log(e.foreign_quality), np.log(e.foreign_productivity)]
    assert found[:60].drop("market").to_numpy() == pytest.approx(expected, abs=1e-7)
    assert found[60:].rows() == [(60, 2.0, None, None), (61, None, None, None)]
    for bad, message in ((exports.drop("price"), "Add the column"), (exports.with_columns(value=0), "positive")):
        with pytest.raises(EstimationError, match=message):
            recover_markets(bad, markets)


def test_a_studys_targets_worked_by_hand(tmp_path):
    files = {
        "firm_to_firm/links.csv": "year,seller_id,buyer_id,value\n2006,A,B,10\n2006,A,C,30\n2006,B,C,20\n2007,A,C,5\n",
        "customs/trade.csv": """
            year,firm_id,flow,product,country,value
            2006,A,import,010121,USA,12
            2006,A,import,010121,CHN,6
            2006,B,export,010121,USA,20
            2007,A,import,010121,USA,1
            2007,B,export,010121,USA,1
            """,
        "firms/firms.csv": """
            firm_id,year,sales,employment,wage_bill,materials
            A,2006,50,10,40,18
            B,2006,140,100,50,10
            C,2006,1000,1000,32,50
            """,
    }
    with open_warehouse(built(tmp_path, files, 'home = "CHL"')) as warehouse:
        found = targets.from_study(warehouse, with_regression=True)
    spread = np.log(10) ** 2  # final sales are 10, 100 and 1,000
    assert {name: target.value for name, target in found.items()} == pytest.approx(
        dict.fromkeys(("var_final_sales", "var_employment", "cov_final_sales_employment"), spread)
        | {"labour_share": 122 / 200, "imports_to_home_inputs": 18 / 60}
        | {"home_log_density": np.log(3 / 6), "home_survival": 1 / 3, "home_value_survival": 30 / 60}
        | {"import_log_density": np.log(2 / 6), "import_survival": 1 / 2, "import_value_survival": 12 / 18}
        | {"export_log_density": np.log(1 / 3), "export_survival": 1, "export_value_survival": 1}
    )
    assert (found["labour_share"].firms, found["import_survival"].firms) == (3, 1)


def test_a_study_gives_the_targets_and_gets_the_results(own_study, tmp_path):
    chosen = 'estimate=["alpha_l","delta_home"]'
    solution = solve("network", tmp_path / "out", [*QUICK, chosen, "variants=false"], own_study)
    ((density,),) = query(
        own_study,
        """select (select count(*) from firm_links where year = facts_year) / count(*) / (count(*) - 1)
        from firm_degrees join network_settings on year = facts_year group by facts_year""",
    )
    moments = {moment.name: moment.model for moment in solution.moments}
    assert np.exp(moments["home_log_density"]) == pytest.approx(density, rel=0.01)
    assert all(moment.paper is None for moment in solution.moments)
    assert any("the density of links is too low" in warning for warning in solution.warnings)
    assert "network" in read_results(own_study).sections
    assert pl.read_csv(tmp_path / "out/tables/fit.csv")["firms"].min() > 0


def test_the_four_runs_and_hulten_stand_beside_table_8(tmp_path):
    solve("network", tmp_path, QUICK)
    moments = {name: (ours, paper) for name, ours, paper in pl.read_csv(tmp_path / "moments.csv").rows()}
    for run, paper in {"direct": 9, "fixed": 118, "flexible": 66, "sticky": 100, "hulten": 53}.items():
        ratio = moments[f"{run}_output"][0] / moments["sticky_output"][0]
        assert moments[f"{run}_percent"] == (pytest.approx(100 * ratio), paper)
    assert moments["fixed_output"][0] < moments["sticky_output"][0] < moments["flexible_output"][0]
    assert (moments["equal_elasticities_flexible_percent"][1], moments["demand_only_sticky_output"][1]) == (81, -0.036)
    solver = json.loads((tmp_path / "solver.json").read_text())
    assert solver["full_labour_market_gap"] < 1e-6 and "not reproduced" in solver["warnings"][0]
    assert (tmp_path / "figures/output.svg").exists()


@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        (["sigma_x=3.3"], "several equilibria"),
        (["cov_quality_export=0.9"], "too large for their variances"),
        (['estimate=["alpha"]'], "cannot be estimated"),
        (['estimate=["delta_home"]'], "gives no target for home_log_density"),
        (['estimate=["alpha_l","alpha_i"]', 'match=["labour_share"]'], "at least as many"),
        (['estimate=["alpha_l"]', 'targets=[["labor_share",0.5]]'], "no moment `labor_share`"),
        (['targets=[["labour_share",0.5]]'], "need `estimate`"),
    ],
)
def test_mistakes_get_a_remedy(tmp_path, assignments, message):
    with pytest.raises(TradewakeError, match=message):
        solve("network", tmp_path, assignments)


def test_the_manual_lists_every_parameter():
    page = (ROOT / "docs/models-network.md").read_text()
    assert [name for name in NetworkParameters.model_fields if f"`{name}`" not in page] == []
