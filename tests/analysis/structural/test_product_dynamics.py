"""On a coarse grid, but for the last test."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support import takes_minutes
from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.products import product_dynamics
from tradewake.analysis.structural.products.counterfactuals import feed, with_and_without_stop
from tradewake.analysis.structural.products.ergodic import baseline
from tradewake.analysis.structural.products.events import Stops, current_account
from tradewake.analysis.structural.products.firm_panel import draw_firms, next_lines
from tradewake.analysis.structural.products.firm_sizes import Rates, firm_measure
from tradewake.analysis.structural.products.global_solution import euler_errors, first_guess, iterate
from tradewake.analysis.structural.products.parameters import DynamicsParameters
from tradewake.analysis.structural.products.shocks import BAD, Chain
from tradewake.analysis.structural.products.simulation import simulate
from tradewake.analysis.structural.products.steady_state import path_at_foreign_growth
from tradewake.analysis.structural.products.welfare import one_year_cost, permanent_gain

pytestmark = pytest.mark.slow

SMALL = DynamicsParameters(
    grid=(8, 3, 3, 3), tolerance=1e-4, periods=400, histories=20, burn_in=100, paths=30, horizon=100, iota=0.5
)


@pytest.fixture(scope="module")
def found():
    return baseline(SMALL)


def run(found, given):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(product_dynamics, "baseline", lambda _: found)
        return product_dynamics.solve(given, None, lambda step: None)


@pytest.fixture(scope="module")
def moments(found):
    return {moment.name: moment for moment in run(found, SMALL).moments}


@pytest.fixture(scope="module")
def stop_and_calm(found):
    shocks = found.rules.chain.draw(np.arange(8) % 4, 60, np.random.default_rng(0))
    return with_and_without_stop(found.rules, Stops.of(found.history, 2).mean(found.history.states), shocks)


def test_drawn_shocks_have_the_papers_moments():
    chain = Chain.of(SMALL)
    tfp, rate = np.log(chain.factors)[chain.draw(np.arange(200) % 4, 1000, np.random.default_rng(0))[20:]].T
    assert (tfp.std(), rate.std()) == pytest.approx((0.0134, 0.0196), rel=1e-3)
    assert np.corrcoef(tfp.ravel(), rate.ravel())[0, 1] == pytest.approx(-0.67, abs=0.01)
    assert np.corrcoef(rate[:, 1:].ravel(), rate[:, :-1].ravel())[0, 1] == pytest.approx(0.59, abs=0.01)


def test_without_shocks_the_global_solution_leads_to_the_balanced_growth_path(found):
    p, chain = found.rules.economy, replace(found.rules.chain, factors=np.ones((4, 2)))
    path = path_at_foreign_growth(p).period
    bounds = np.array(path.state)[:, None] + np.outer(np.abs(path.state) * [0.02, 0.004, 0.03, 0.005], [-1, 1])
    rules = iterate(first_guess(p, chain, path, bounds, (3, 3, 3, 3)), DynamicsParameters())
    last = simulate(rules, bounds[:, 1], np.zeros((400, 1), int), burn_in=399).years
    assert np.ravel(last.state) == pytest.approx(path.state, rel=1e-4)
    assert np.ravel(last.choice) == pytest.approx(path.choice, rel=1e-3)


def test_the_constraint_binds_now_and_then_and_always_holds(found):
    premium, slack = found.history.years.choice.premium, found.history.years.slack
    assert 0.1 < (premium > 0).mean() < 0.9
    assert premium.min() == 0
    assert slack.min() > -1e-9
    assert np.abs(premium * slack).max() < 1e-9


def test_the_current_account_is_trade_plus_interest_and_growth_is_the_worlds(found):
    y, p = found.history.years, found.rules.economy
    trade = y.made.output + y.made.exports - y.made.imports - y.consumption - y.new.investment
    interest = ((y.interest - 1) * y.choice.bonds / (1 + y.growth))[:-1]
    assert np.abs(current_account(y)[1:] - trade[1:] - interest).max() < 1e-12
    assert y.growth.mean() == pytest.approx(p.g_bar, abs=5e-5)
    assert abs(found.cost_gap) < 1e-4


def test_euler_errors_are_small_and_expose_a_wrong_solution(found, moments):
    rules, shocks = found.rules, found.history.shocks[:20].ravel()
    states = found.history.states[:20].reshape(-1, 4)
    wrong = replace(rules, expectations=rules.expectations + np.array([0, 0.01, 0, 0]))
    right_gap, wrong_gap = (np.abs(euler_errors(r, r.at(states, shocks), shocks)).mean() for r in (rules, wrong))
    assert 1e-6 < right_gap < wrong_gap / 2
    assert moments["mean_log10_euler_error"].model < -3.3


@pytest.mark.parametrize(
    "name",
    [
        *("sudden_stop_frequency", "stop_output", "stop_consumption", "stop_asset_price", "stop_output_change"),
        *("stop_wage_change", "products_per_nonexporter", "adds_domestic_on_products", "welfare_cost"),
        *("exporter_premium_revenue", "subsidy_gain", "subsidy_gain_cycle", "no_working_capital_stop_output"),
        *("stop_domestic_innovation_change", "stop_real_exchange_rate_change"),
    ],
)
def test_a_coarse_solution_is_near_the_paper(moments, name):
    assert moments[name].model == pytest.approx(moments[name].paper, rel=0.25)


def test_the_channels_and_variants_point_the_papers_way(moments):
    ours = {name: moment.model for name, moment in moments.items()}
    assert ours["welfare_cost_same_growth"] < ours["welfare_cost"] < ours["welfare_cost_same_export_innovation"]
    assert ours["welfare_cost_same_domestic_innovation"] < ours["welfare_cost"]
    assert ours["welfare_cost"] < ours["welfare_cost_same_foreign_productivity"]
    assert ours["unconstrained_profits_export_outlay"] < 0 < ours["unconstrained_profits_domestic_outlay"]
    assert 0 < ours["no_constraint_productivity_ratio"] < 1
    assert ours["tax_gain_trend"] < 0 < ours["tax_before_stop"]


def test_a_changed_tax_loses_only_its_own_paper_values(moments):
    assert (moments["tax_gain"].paper, moments["joint_gain"].paper) == (None, None)
    assert (moments["subsidy_gain"].paper, moments["sudden_stop_frequency"].paper) == (0.00127, 0.077)


@pytest.mark.parametrize("channel", ["growth", "domestic_innovation", "export_innovation", "foreign_productivity"])
def test_feeding_an_economy_its_own_path_changes_nothing(found, stop_and_calm, channel):
    stop = stop_and_calm[0]
    fed = simulate(found.rules, stop.states[0], stop.shocks, motion=feed(found.rules.economy, channel, stop.years))
    assert np.abs(fed.states - stop.states).max() < 1e-9
    assert np.abs(fed.log_productivity - stop.log_productivity).max() < 1e-9


def test_welfare_measures_recover_a_planted_gift(stop_and_calm):
    stop = stop_and_calm[0]
    gift = 0.03 * stop.years.consumption
    always = replace(stop, years=stop.years._replace(surplus=stop.years.surplus + gift))
    assert permanent_gain(0.96, stop, always)[0] == pytest.approx(0.03)
    gift[1:] = 0
    once = replace(stop, years=stop.years._replace(surplus=stop.years.surplus + gift))
    assert one_year_cost(0.96, once, stop) == pytest.approx((0.03, 0))
    richer = replace(stop, log_productivity=stop.log_productivity + 0.01)
    assert permanent_gain(0.96, stop, richer, trend=False)[0] == pytest.approx(0, abs=1e-12)
    share = stop.years.surplus[0, 0] / stop.years.consumption[0, 0]
    assert one_year_cost(0.96, richer, stop)[0] == pytest.approx(share * np.expm1(0.01 / 0.04))


def test_simulated_firms_and_entrants_keep_the_stationary_distribution(found):
    rates, random = Rates.mean_of(found.rules.economy, found.history.years), np.random.default_rng(0)
    measure = firm_measure(rates)
    later, _ = next_lines(draw_firms(measure, 200_000, random), rates, random)
    for size, entry in {(1, 0): rates.e_d, (0, 1): rates.e_x, (2, 0): 0, (1, 1): 0}.items():
        assert (size == later.T).all(axis=1).mean() * measure.sum() + entry == pytest.approx(measure[size], rel=0.04)


def test_failures_are_errors_and_no_stops_is_a_warning(found):
    with pytest.raises(SolverError, match="did not converge in 2 iterations"):
        baseline(DynamicsParameters(max_iterations=2))
    with pytest.raises(SolverError, match="No equilibrium was found at bonds_due -1"):
        found.rules.at(np.array([[-1, 0.85, 0.09, 1.0]]), np.array([BAD]))
    calm = run(found, SMALL.model_copy(update={"threshold": 50.0}))
    assert {moment.name: moment.model for moment in calm.moments}["sudden_stop_frequency"] == 0
    assert "No sudden stop" in calm.warnings[-1]


@takes_minutes
def test_the_papers_grid_solves_and_gives_the_released_moments():
    """Which pilot grids have an equilibrium depends on the solver's path, which a coarse grid does not show."""
    solution = product_dynamics.MODEL.solve(DynamicsParameters(), None, lambda step: None)
    found = {moment.name: moment.model for moment in solution.moments}
    assert found["mean_log10_euler_error"] == pytest.approx(-4.13352, abs=1e-3)
    assert found["tax_gain_trend"] == pytest.approx(-0.000123, abs=1e-6)
    assert solution.solver["sudden_stops"] == pytest.approx(7397, abs=5)
