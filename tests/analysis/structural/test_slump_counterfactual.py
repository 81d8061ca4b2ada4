"""The counterfactual in hats, against an economy that is solved again in levels, and against the paper's numbers."""

from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl
import pytest
from scipy.optimize import root

from tradewake.analysis.solve import solve
from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.venting import economy
from tradewake.analysis.structural.venting.counterfactual import MODEL, PAPER
from tradewake.analysis.structural.venting.equilibrium import Sales, Scenario, Sector, solve_sector
from tradewake.analysis.structural.venting.scenarios import Slump, SlumpParameters
from tradewake.core.errors import TradewakeError

SIGMA, B = 5, 2.374


@cache
def sector_in_levels():
    return economy.simulate(2100, SIGMA, B, seed=1)[0]


def moments(**given):
    solution = MODEL.solve(SlumpParameters(firms=420, **given), None, lambda step: None)
    return {moment.name: moment.model for moment in solution.moments}, solution


def test_the_simulated_economy_has_the_price_index_of_its_firms_prices():
    """From (E.1) and (E.4), which it never computes."""
    _, bust = sector_in_levels()
    home, exports, imports = bust.sales(SIGMA, B)
    lam, index = B / (SIGMA - 1 - B), (home.sum() + imports) / bust.demand
    marked_up_cost = bust.supply ** (-(1 + lam) / (SIGMA - 1))
    output = ((home + exports) / marked_up_cost) ** (1 / (1 + lam))
    terms = bust.home_appeal * (marked_up_cost * output**lam) ** (1 - SIGMA)
    assert terms.sum() + bust.rivals == pytest.approx(index ** (1 - SIGMA))
    assert home == pytest.approx(terms * bust.demand * index**SIGMA)


@pytest.mark.parametrize(("gamma_b", "gamma_tau"), [(1, 1), (1.09, 1), (0.5, 1), (1, 1.25), (3, 0.8)])
def test_hats_give_every_firms_true_counterfactual(gamma_b, gamma_tau):
    boom, bust = sector_in_levels()
    other = replace(bust, demand=bust.demand * gamma_b, foreign_appeal=bust.foreign_appeal * gamma_tau ** (1 - SIGMA))
    found = solve_sector(economy.observe("", boom, bust, SIGMA, B), Scenario(SIGMA, B, gamma_b, gamma_tau))
    home, exports, _ = other.sales(SIGMA, B)
    assert found.home == pytest.approx(home, rel=1e-9) and found.exports == pytest.approx(exports, rel=1e-9)


def test_a_closed_sector_of_home_sellers_is_worked_on_paper():
    """d_hat = Gamma P_hat and d_hat ** (1 + b) = Gamma P_hat ** sigma. At sigma = 3 and b = 1, P_hat = Gamma."""
    found = solve_sector(Sector("", Sales(9, 0), np.array([1.0, 4.0]), np.zeros(2), 0), Scenario(3, 1, 2))
    assert found.price == pytest.approx(2) and found.home == pytest.approx([4, 16])


def test_no_shock_returns_the_data():
    for found, _ in (moments(gamma_b=1), moments(demand_share=0)):
        assert (found["gamma_b"], found["vent_share"]) == pytest.approx((1, 0))
        for flow in ("export", "home", "total"):
            assert found[f"counterfactual_{flow}_growth"] == pytest.approx(found[f"{flow}_growth"], abs=1e-12)


def test_with_constant_marginal_cost_nothing_is_vented_unless_wages_move():
    found, _ = moments(b=0)
    assert found["vent_share"] == pytest.approx(0, abs=1e-12) and found["lambda"] == 0
    assert 1 + found["counterfactual_home_growth"] == pytest.approx(found["gamma_b"] * (1 + found["home_growth"]))
    assert found["gamma_b"] > 1 and found["vent_share_psi_1"] > 0.1


def test_a_rising_labour_supply_is_a_steeper_marginal_cost():
    steeper = (SIGMA - 1) / (1 + 1.46) * (1.46 + 0.5)
    assert moments(psi=1)[0]["vent_share"] == pytest.approx(moments(b=steeper)[0]["vent_share"], rel=1e-4)


def test_two_of_the_papers_numbers_predict_the_others():
    """Spain's firms are confidential. Two stand in for them, one of which exports.

    Its home sales, and imports, are fitted to the baseline's export and home growth. Nothing else is fitted. The
    tolerances are for the dispersion among Spain's exporters, which two firms cannot have.
    """
    boom = Sales(1 - economy.EXPORT_SHARE, economy.EXPORT_SHARE)
    home, exports = boom.home * (1 + economy.HOME_GROWTH), boom.exports * (1 + economy.EXPORT_GROWTH)
    baseline = Scenario(SIGMA, B, PAPER["gamma_b"])

    def spain(shares):
        firms = home * np.array([1 - shares[0], shares[0]]), np.array([0, exports])
        return Slump(SlumpParameters(), [Sector("", boom, *firms, home * shares[1])])

    targets = [PAPER["counterfactual_export_growth"], PAPER["counterfactual_home_growth"]]
    slump = spain(root(lambda shares: np.subtract(spain(shares).growth(baseline)[:2], targets), [0.3, 0.3]).x)
    variants = list(slump.variants(baseline))
    assert len(variants) == 11
    for name, scenario, growth in variants:
        if name.startswith("gamma_tau"):
            assert growth.total == pytest.approx(PAPER[f"total_growth_{name}"], abs=0.01)
        else:
            assert slump.vent_share(growth) == pytest.approx(PAPER[f"vent_share_{name}"], rel=0.05)
            assert scenario.gamma_b == pytest.approx(PAPER.get(f"gamma_b_{name}", 1.09), abs=0.005)


def test_without_a_study_it_says_that_the_economy_is_simulated(tmp_path):
    solve("slump_counterfactual", tmp_path, ["firms=420"])
    table = pl.read_csv(tmp_path / "moments.csv")
    assert "simulated economy" in (tmp_path / "solver.json").read_text()
    assert set(table.drop_nulls("paper")["moment"]) == set(PAPER)
    for name in ("lambda", "counterfactual_total_growth"):
        _, ours, paper = table.filter(moment=name).row(0)
        assert ours == pytest.approx(paper, abs=1e-4)
    assert all(moment.paper is None for moment in moments(sigma=6)[1].moments)


def test_what_has_no_equilibrium_is_refused_or_left_out(tmp_path):
    with pytest.raises(TradewakeError, match="below `sigma` - 1"):
        solve("slump_counterfactual", tmp_path, ["b=4"])
    closed = Sector("10", Sales(9, 1), np.array([1.0, 4.0]), np.array([0.01, 0]), 0)
    with pytest.raises(SolverError, match="No price index of sector 10"):
        solve_sector(closed, Scenario(SIGMA, 2 * B, 1.09))
    reasons = [x for x in Slump(SlumpParameters(), [closed]).variants(Scenario(SIGMA, B, 1.09)) if isinstance(x, str)]
    assert reasons[0].startswith("`b_times_2` is left out.")
