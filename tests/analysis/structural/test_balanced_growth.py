from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy.stats import binom

from tradewake.analysis.solve import solve
from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.products.calibration import FITTED, calibrate
from tradewake.analysis.structural.products.equations import Choice, State, payoffs, period
from tradewake.analysis.structural.products.firm_sizes import Rates, firm_measure, table_2
from tradewake.analysis.structural.products.parameters import GrowthParameters
from tradewake.analysis.structural.products.steady_state import path_at_exchange_rate, path_at_foreign_growth
from tradewake.core.errors import TradewakeError

PAPER = GrowthParameters().economy()


def test_the_printed_parameters_give_the_papers_rates_and_firms(tmp_path):
    solve("balanced_growth", tmp_path)
    ours = {name: (model, paper) for name, model, paper in pl.read_csv(tmp_path / "moments.csv").rows()}
    for name, value in {"growth": 0.0260, "domestic_innovation": 0.2335, "export_innovation": 0.0186}.items():
        assert ours[name][0] == pytest.approx(value, abs=5e-5)
    table = {
        "nonexporter_relative_profit": 0.278,
        "single_product_nonexporter_share": 0.371,
        "exporter_share_of_single_product_firms": 0.209,
        "products_per_nonexporter": 2.24,
        "exported_products_per_exporter": 1.05,
        "exporters_export_revenue_share": 0.305,
    }
    for name, value in table.items():  # the parameters are printed to two digits
        assert ours[name] == (pytest.approx(value, rel=0.02), value)
    assert (tmp_path / "figures" / "firm_sizes.svg").exists()


@pytest.mark.parametrize("seed", range(5))
def test_the_closed_forms_satisfy_the_equations_as_the_paper_writes_them(seed):
    random = np.random.default_rng(seed)
    p = PAPER._make(np.array(PAPER) * random.uniform(0.95, 1.04, len(PAPER)))._replace(foreign_cost=0.9, g_bar=0.03)
    due, td, tx, a = state = State(*np.array([-0.12, 0.8, 0.1, 1]) * random.uniform(0.9, 1.1, 4))
    b, m, q, vd, vx = choice = Choice(*np.array([-0.12, 0.1, 2, 0.14, 0.9]) * random.uniform(0.9, 1.1, 5))
    now = period(p, state, 1.02, 0.99, choice)
    made, new, alpha = now.made, now.new, p.alpha
    y, r, w, wedge, steps = made.output, made.rent, made.wage, 1 + p.phi * m, (1 + p.sigma_d) / (1 + p.sigma_x)
    ld, hd = (share * y * td / ((1 + p.sigma_d) * price * wedge) for share, price in [(alpha, r), (1 - alpha, w)])
    foreign = p.foreign_cost * alpha**alpha * (1 - alpha) ** (1 - alpha) / p.y_star  # omega*
    ratio = alpha * w / ((1 - alpha) * r)  # (A.36)
    h_star = tx * (1 + p.xi) / (1 + p.sigma_x) * p.y_star / p.foreign_cost / ratio**alpha  # (A.35)
    d = p.i_fd + (new.e_d + new.e_x + (td + tx) * new.i_d) / (1 - tx)
    z_ed, z_ex = (new.e_d / p.eta_ed) ** p.rho, (new.e_x / p.eta_ex) ** p.rho
    added, promoted = new.e_d + (td + tx) * new.i_d, td * (1 - d) * new.i_x
    value_d, value_x = (value * now.surplus for value in payoffs(p, now)[2:])
    sides = {
        24: (y, 1.02 * ld**alpha * hd ** (1 - alpha) / td * steps ** (1 - td)),
        34: (made.profit_abroad, a * p.y_star - (1 + p.xi) / (1 + p.sigma_x) / foreign * r**alpha * w ** (1 - alpha)),
        37: (
            value_d + new.z_d + new.z_x,
            made.profit_d + (new.i_d + (1 - d) * (1 - new.i_x)) * vd + (1 - d) * new.i_x * vx,
        ),
        38: (value_x + new.z_d, made.profit_x + made.profit_abroad + (new.i_d + p.i_fx) * vd + (1 - p.i_fx) * vx),
        39: (new.i_d, p.eta_d * new.z_d ** (1 / p.rho)),
        40: (p.rho, p.eta_d * new.z_d ** (1 / p.rho - 1) * vd),
        42: (p.rho, (1 - d) * p.eta_x * new.z_x ** (1 / p.rho - 1) * (vx - vd)),
        44: (
            now.following.theta_d - td,
            added * (1 - td - tx) / (1 - tx) + tx * p.i_fx - promoted - td * p.i_fd - new.e_x * td / (1 - tx),
        ),
        48: (
            now.consumption + z_ed + z_ex + td * (new.z_d + new.z_x) + tx * new.z_d,
            y + tx * a * p.y_star - (1 - td - tx) * y / wedge - b + due,
        ),
        52: (p.rho, p.eta_ed * z_ed ** (1 / p.rho - 1) * vd),
        54: (p.rho, p.eta_ex * z_ex ** (1 / p.rho - 1) * vx),
        55: (w ** (1 / (p.omega - 1)), hd * (1 + tx / td * steps) + h_star),
        56: (p.asset, ld * (1 + tx / td * steps) + ratio * h_star),
        27: (-now.slack, -b + p.phi * y / wedge - p.kappa * q * p.asset),
    }
    for number, (left, right) in sides.items():
        assert left == pytest.approx(right, rel=1e-10), f"A.{number}"


def test_faster_foreign_growth_is_matched_through_a_cheaper_home():
    path = path_at_exchange_rate(PAPER, 1.0)
    assert path_at_foreign_growth(path.economy).period.state == pytest.approx(path.period.state)
    faster = path_at_foreign_growth(path.economy._replace(g_bar=0.027)).period
    assert faster.growth == pytest.approx(0.027)
    assert faster.choice.premium == pytest.approx(1 - 0.96 * 1.05 / 1.027)
    assert faster.made.real_exchange_rate < 1


def test_the_measure_of_firms_holds_every_line_and_is_a_fixed_point_of_its_law():
    now = path_at_exchange_rate(PAPER, 1.0).period
    r = Rates.mean_of(PAPER, now)
    measure = firm_measure(r)
    assert (np.indices(measure.shape) * measure).sum(axis=(1, 2)) == pytest.approx(now.state[1:3], rel=1e-7)
    i, j, lost, promoted, demoted = np.ogrid[:30, :5, :30, :5, :5]
    weight = measure[i, j] * binom.pmf(lost, i, r.d) * binom.pmf(demoted, j, r.i_fx)
    weight = weight * binom.pmf(promoted, np.maximum(i - lost, 0), r.i_x)
    for (n_d, n_x), entry in {(1, 0): r.e_d, (0, 1): r.e_x, (3, 0): 0, (2, 1): 0}.items():  # (A.66)
        added = binom.pmf(n_d - (i - lost - promoted + demoted), i + j, r.i_d)
        assert entry + (weight * added * (j + promoted - demoted == n_x)).sum() == pytest.approx(measure[n_d, n_x])
    with pytest.raises(SolverError, match="no stationary"):
        firm_measure(replace(r, i_d=0.5))


def test_calibration_recovers_planted_parameters():
    planted = PAPER._replace(sigma_x=0.33, eta_ed=1.7, y_star=0.6, eta_d=2.8)
    for _ in range(60):
        now = path_at_exchange_rate(planted, 1.0).period
        planted = planted._replace(i_fx=(now.new.i_d + planted.i_fx) / 2, i_fd=(now.new.i_x + planted.i_fd) / 2)
    targets = [moment.model for moment in table_2(planted, now, firm_measure(Rates.mean_of(planted, now)))]
    fitted = calibrate(PAPER, 1.0, tuple(targets))
    for name in FITTED:
        assert getattr(fitted, name) == pytest.approx(getattr(planted, name), rel=1e-3)


def test_calibrating_to_the_papers_moments_gives_nearly_its_parameters(tmp_path):
    ours = {moment.name: moment.model for moment in solve("balanced_growth", tmp_path, ["calibrate=true"]).moments}
    assert ours["growth"] == pytest.approx(0.025)
    assert [ours[f"calibrated_{name}"] for name in FITTED] == pytest.approx(
        [getattr(PAPER, n) for n in FITTED], rel=0.07
    )


def test_another_economy_has_no_paper_values_and_is_warned_of_losses(tmp_path):
    solution = solve("balanced_growth", tmp_path, ["real_exchange_rate=1.1"])
    assert {moment.paper for moment in solution.moments} == {None}
    assert "sold at a loss" in solution.warnings[0]


@pytest.mark.parametrize(
    ("assignment", "message"),
    [("r=1.09", "households would save"), ("eta_d=300", "balanced growth path"), ("sigma_x=0.05", "must exceed")],
)
def test_parameters_without_a_path_get_an_error(tmp_path, assignment, message):
    with pytest.raises(TradewakeError, match=message):
        solve("balanced_growth", tmp_path, [assignment])
    assert not (tmp_path / "moments.csv").exists()
