"""The Monte Carlo of firms that choose their markets."""

from itertools import product

import numpy as np
import polars as pl
import pytest

from tradewake.analysis.solve import solve
from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.venting.many_markets import Design, draw_sample, estimate, regressors
from tradewake.analysis.structural.venting.market_choice import best_markets
from tradewake.analysis.structural.venting.monte_carlo import MODEL, MonteCarloParameters
from tradewake.core.errors import TradewakeError

pytestmark = pytest.mark.slow

SIGMA, LAM, TRUTH = 6, 0.904, -2.374


def every_set(markets):
    return np.array(list(product([0.0, 1.0], repeat=markets)))


def estimates(**given):
    return MODEL.solve(MonteCarloParameters(**given), None, lambda step: None).exhibits[0].table


@pytest.mark.parametrize(("power", "spread"), [(0.1, 2), (0.3, 0.2), (0.3, 2), (0.8, 1), (1.0, 1)])
def test_the_search_finds_what_trying_every_set_finds(power, spread):
    rng, sets = np.random.default_rng(1), every_set(10)
    demand, cost = np.exp(spread * rng.standard_normal((2, 300, 10)))
    cost *= power / 3 * (rng.random(cost.shape) > 0.1)
    best = sets[((demand @ sets.T) ** power - cost @ sets.T).argmax(axis=1)]
    assert len(set(best.sum(axis=1))) > 3
    assert (best_markets(demand, cost, power) == best).all()


@pytest.mark.parametrize("reading", ["censored", "lognormal"])
def test_firms_maximise_profit_given_their_demand_and_cost_curves(reading):
    """From quantities and prices, (E.1)-(E.5), which the simulation never computes."""
    sample = draw_sample(Design(False, 1, 1, 6, reading), SIGMA, LAM, 40, np.random.default_rng(2))
    sets = every_set(6)[1:]
    for period, firm in product(range(2), range(40)):
        cost, demand = np.exp(sample.log_cost[period, firm]), sample.demand[period, firm]
        markup = SIGMA / (SIGMA - 1)
        output = (sets @ demand * (markup * cost) ** -SIGMA) ** (1 / (1 + LAM * SIGMA))
        sales = sets * demand * (markup * cost * output**LAM)[:, None] ** (1 - SIGMA)
        profit = sales.sum(axis=1) - cost * output ** (1 + LAM) / (1 + LAM) - sets @ sample.fixed_cost[period, firm]
        assert sample.sales[period, firm] == pytest.approx(sales[profit.argmax()])


def test_the_estimates_are_those_of_textbook_iv():
    changes = regressors(draw_sample(Design(False, 1, 1, 10), SIGMA, LAM, 500, np.random.default_rng(3)))
    exports, sales, *instruments, cost = changes.T
    x = np.column_stack([sales, cost, np.ones(len(cost))])
    z = [np.column_stack([instrument, x[:, 1:]]) for instrument in [sales, *instruments]]
    assert 400 < len(changes) < 500
    assert estimate(changes) == pytest.approx([np.linalg.solve(each.T @ x, each.T @ exports)[0] for each in z])


def test_without_fixed_costs_iv_tends_to_the_truth_and_ols_does_not():
    small, large = (estimates(designs=[0], firms=firms, runs=20) for firms in (1000, 25_000))
    ols, *ivs = large.rows(named=True)
    assert ols["mean"] > 0
    for iv in ivs:
        assert abs(iv["mean"] - TRUTH) < 3 * iv["mean_error"] < 0.06
    assert (large["deviation"] < small["deviation"] / 3).all()


def test_ols_is_positive_in_every_design_and_iv_is_biased_down():
    table = estimates(designs=range(1, 13), runs=6)
    iv = table.filter(pl.col("estimator") != "ols")
    assert table.filter(estimator="ols")["mean"].min() > 0
    assert (iv["mean"] < TRUTH + 2 * iv["mean_error"]).all() and (iv["mean"] < TRUTH).mean() > 0.8
    # The paper's third lesson: the bias is small where fixed costs vary much more than demand.
    assert iv.filter(variance_xi=5)["mean"].mean() < iv.filter(variance_f=5)["mean"].mean() < TRUTH


def test_the_papers_numbers_stand_only_beside_its_parameters(tmp_path):
    small = ["designs=[4]", "runs=2", "firms=500"]
    solve("slump_monte_carlo", tmp_path, small)
    assert pl.read_csv(tmp_path / "moments.csv")["paper"].to_list() == [TRUTH, 0.827, -2.422, -2.501]
    assert (tmp_path / "figures" / "biases.svg").exists()
    other = MODEL.solve(MonteCarloParameters(designs=[4], runs=2, firms=500, lam=1), None, lambda step: None)
    assert other.moments[0].model == -2.5 and all(moment.paper is None for moment in other.moments)


def test_a_design_is_the_same_whichever_others_are_drawn():
    both, one = (estimates(designs=designs, runs=2, firms=300) for designs in ([1, 4], [4]))
    assert both.filter(design=4).equals(one)


def test_bad_designs_and_too_few_exporters_are_refused(tmp_path):
    with pytest.raises(TradewakeError, match="`designs` cannot be 13"):
        solve("slump_monte_carlo", tmp_path, ["designs=[13]"])
    with pytest.raises(SolverError, match="Raise `firms`"):
        estimates(designs=[2], firms=50, fixed_costs="lognormal")
