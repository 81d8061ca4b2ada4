"""The exchange-rate model, against integrals over single firms and the appendix's own reduced forms."""

from functools import cache
from itertools import product

import numpy as np
import polars as pl
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from tradewake.analysis.solve import solve
from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.sudden_stops import outcomes
from tradewake.analysis.structural.sudden_stops.decomposition import (
    Year,
    aggregate_tfp,
    closed_form,
    on_simulated_firms,
)
from tradewake.analysis.structural.sudden_stops.markets import sellers
from tradewake.analysis.structural.sudden_stops.model import MODEL
from tradewake.analysis.structural.sudden_stops.parameters import RegimeParameters
from tradewake.analysis.structural.sudden_stops.steady_state import small_economy, steady_state
from tradewake.analysis.structural.sudden_stops.transition import respond
from tradewake.analysis.structural.sudden_stops.two_country import (
    closed_foreign_cutoff,
    small_counterpart,
    two_countries,
)

RUNS = list(product(["union", "float"], [None, "capital", "imported_inputs", "free_entry"]))
UNEVEN = {"b": 0.9, "k": 2.5, "m": 12, "gamma": 1.2, "b_bar": -0.1, "rho": 0.6, "mu": 0.3, "rho_z": 0.6}


@cache
def run(regime, extension=None, **given):
    return respond(*steady_state(RegimeParameters(**given), regime, extension))


def over_firms(p, potential, cutoff, value):
    return potential * quad(lambda z: value(z) * p.k * p.b**p.k / z ** (p.k + 1), max(cutoff, p.b), np.inf)[0]


@pytest.mark.parametrize("cost", [1.2, 0.5], ids=["some firms sell", "all sell"])
def test_sums_equal_integrals_over_firms_that_maximise_profit(cost):
    p, choke, slope = RegimeParameters(**UNEVEN), 0.8, 1.7

    @cache
    def firm(z):
        price = minimize_scalar(lambda price: -(price - cost / z) * (choke - price), bracket=(0, 1)).x
        quantity = slope * (choke - price)
        return {"number": 1, "prices": price, "quantity": quantity, "revenue": price * quantity} | {
            "cost": cost / z * quantity
        }

    for name in firm(2):
        expected = over_firms(p, 7, cost / choke, lambda z, name=name: firm(z)[name])
        assert getattr(sellers(p, 7, cost, choke, slope), name) == pytest.approx(expected, rel=1e-6)


def test_steady_state_solves_the_appendixs_reduced_equations():
    p = RegimeParameters(**UNEVEN | {"b": 1})
    state, k = small_economy(p), p.k
    z, w = state.home.cutoff, state.x.wage
    sellers_at_home = z**-k * (p.m + p.m_star * (w**p.sigma / p.tau) ** k)
    right = p.wage_markup / w ** (1 - p.sigma) * (p.gamma + p.eta / (2 * k + 2) * sellers_at_home)
    assert z * p.alpha * p.gamma == pytest.approx(right)  # (58)
    exports = p.m * p.demand_a ** (k + 2) / p.demand_b ** (k + 1) / (p.tau * w**p.sigma) ** k
    imports = p.m_star * p.wage_markup * w ** (p.sigma * (k + 2) - 1) / p.gamma * z ** -(k + 2) / p.tau**k
    assert exports - imports == pytest.approx(-2 * (k + 2) * (1 - p.beta) / p.beta * p.b_bar)  # (59)


@pytest.mark.parametrize("seed", range(8))
def test_without_bonds_one_wage_balances_trade(seed):
    names = ["alpha", "gamma", "eta", "k", "m", "m_star", "demand_a", "demand_b"]
    scales = np.random.default_rng(seed).uniform(0.5, 2, len(names))
    p = RegimeParameters(**{name: getattr(RegimeParameters(), name) * s for name, s in zip(names, scales, strict=True)})
    state = small_economy(p)  # which refuses where its search of all wages finds several
    assert state.exports.revenue == pytest.approx(state.imports.revenue)


@pytest.mark.parametrize(("regime", "extension"), RUNS)
def test_households_keep_their_budget_and_their_first_order_conditions(regime, extension):
    """The budget is not among the conditions solved, so this is Walras's law."""
    path = run(regime, extension, **UNEVEN)
    p, years = path.economy.p, path.years
    x = years.x
    income = x.wage * years.labour + years.profits
    if extension is None or extension == "free_entry":
        income += (1 - p.sigma) * years.costs  # the appendix names no owner of this share
    if extension == "capital":
        income += years.rental * path.economy.capital
    spending = years.home.revenue + years.imports.revenue + (years.investment if extension == "free_entry" else 0)
    saved = x.exchange_rate[1:] * (x.bonds[1:] - x.interest[:-1] * x.bonds[:-1])
    assert (income - spending)[1:] == pytest.approx(saved, abs=1e-9)
    assert p.alpha - p.eta * (years.home.quantity + years.imports.quantity) == pytest.approx(x.lam * x.choke)
    abroad = x.lam * x.exchange_rate
    assert abroad[1:-1] == pytest.approx(p.beta * x.interest[1:-1] * abroad[2:])
    assert x.interest[1] - 1 / p.beta - p.phi * np.expm1(p.b_bar - x.bonds[1]) == pytest.approx(0.01, rel=0.01)


def test_wages_are_the_geometric_mean_of_every_vintage_of_plans():
    path = run("union", **UNEVEN)
    p, x = path.economy.p, path.years.x
    age = np.arange(200)
    for year in range(5):
        expected_lam = np.where(age <= year, x.lam[1 + year], x.lam[0])
        assert x.wage[1 + year] == pytest.approx(np.prod((p.wage_markup / expected_lam) ** (p.mu * (1 - p.mu) ** age)))


def test_imported_inputs_are_the_cheapest_way_to_make_the_bundle():
    path = run("float", "imported_inputs")
    p, years = path.economy.p, path.years
    home, imported, x = years.home_inputs, years.imported_inputs, years.x
    assert (imported / home) ** (1 / p.chi) == pytest.approx(x.wage / x.exchange_rate)
    bundle = (home ** (1 - 1 / p.chi) + imported ** (1 - 1 / p.chi)) ** (p.chi / (p.chi - 1))
    assert (years.labour - home) ** p.sigma * bundle ** (1 - p.sigma) == pytest.approx(years.costs / x.unit_cost)


def test_entrants_pay_what_next_years_profits_are_worth():
    path = run("union", "free_entry")
    years, lam = path.years, path.years.x.lam
    assert years.potential[1] == pytest.approx(path.economy.p.m)  # the shock comes after they have paid
    assert years.investment[1:-1] == pytest.approx(path.economy.p.beta * lam[2:] / lam[1:-1] * years.profits[2:])


@pytest.mark.parametrize(("regime", "extension"), RUNS)
def test_without_a_shock_nothing_moves(regime, extension):
    for values in outcomes.responses(run(regime, extension, xi_shock=0, z_shock=0, periods=20, b_bar=-0.1)).values():
        assert values == pytest.approx(0, abs=1e-9)


def test_the_float_and_the_extensions_keep_the_baselines_steady_state():
    base = outcomes.steady_values(run("union"))

    def same(path, names=base):
        return all(outcomes.steady_values(path)[name] == pytest.approx(base[name]) for name in names)

    assert same(run("float")) and same(run("union", "capital"))
    assert same(run("union", "free_entry", rho=1), set(base) - {"employment"})
    assert same(run("union", "free_entry"), ["tfp", "wage", "price_level", "varieties", "consumption"])
    assert same(run("union", "imported_inputs"), ["export_share", "exporters_per_home_seller"])


def test_with_capital_a_higher_wage_target_only_devalues():
    """Only there are all costs in proportion to home prices."""
    base, higher = (outcomes.steady_values(run("float", "capital", wage_target=target)) for target in (1, 1.5))
    assert higher["exchange_rate"] == pytest.approx(1.5)
    assert higher["consumption"] == pytest.approx(base["consumption"])


def test_a_float_leaves_only_the_competition_channel_and_a_union_adds_two():
    for regime in ("union", "float"):
        assert sum(outcomes.channels(run(regime)).values()) == pytest.approx(outcomes.responses(run(regime))["tfp"])
    floating, union = outcomes.channels(run("float")), outcomes.channels(run("union"))
    assert np.abs([floating["cost"], floating["demand"]]).max() < 1e-9
    assert floating["competition"][0] < 0 and union["cost"][0] < 0 < union["demand"][0]


def test_a_longer_horizon_changes_nothing():
    assert run("union", periods=400).years.x.lam[:50] == pytest.approx(run("union").years.x.lam[:50], rel=1e-9)


def test_two_equal_countries_have_equal_wages_and_unequal_ones_solve_the_printed_system():
    p, n = RegimeParameters(), 0.3
    assert two_countries(p, 0.5).wage == pytest.approx(1)
    world, k = two_countries(p, n), p.k
    w, z, z_star = world.wage, world.home_cutoff, world.foreign_cutoff
    left, crowding = p.alpha * p.gamma / p.wage_markup, p.eta / (2 * k + 2) * (p.m + p.m_star)
    cost = w**p.sigma
    assert left * z * w == pytest.approx(cost * (p.gamma + crowding * z**-k * (n + (1 - n) * (cost / p.tau) ** k)))
    assert left * z_star == pytest.approx(p.gamma + crowding * z_star**-k * (1 - n + n * (p.tau * cost) ** -k))
    assert n / (1 - n) == pytest.approx(w ** (2 * p.sigma * (k + 1) - 1) * (z_star / z) ** (k + 2))


@pytest.mark.parametrize("alpha", [2, 20], ids=["Foreign selects", "all of Foreign's firms sell"])
def test_two_countries_tend_to_the_small_economy(alpha):
    p, gaps = RegimeParameters(alpha=alpha), []
    assert (closed_foreign_cutoff(p) > p.b) == (alpha == 2)
    for n in (1e-2, 1e-4, 1e-6):
        world, small = two_countries(p, n), small_counterpart(p, n)
        ratios = [world.wage / small.x.wage, world.home_cutoff / small.home.cutoff]
        gaps.append(np.abs(np.log([*ratios, world.foreign_cutoff / closed_foreign_cutoff(p)])).max())
    assert gaps[2] < gaps[1] / 10 < gaps[0] / 100 and gaps[2] < 1e-4


@pytest.mark.parametrize(("k", "cutoff"), list(product([1.5, 4], [1.1, 1.5, 2.2])))
def test_the_closed_form_decomposition_equals_that_of_simulated_firms(k, cutoff):
    old, new = Year(1.5, 1.1), Year(cutoff, 0.9)
    terms = closed_form(k, old, new)
    assert terms == pytest.approx(on_simulated_firms(k, old, new, 100_000, seed=0), abs=1e-4)
    assert sum(terms) == pytest.approx(aggregate_tfp(k, *new) - aggregate_tfp(k, *old))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"alpha": 20}, "below the lowest productivity"),
        ({"b_bar": 1e9}, "no single steady state"),
        ({"rho_xi": 0.99}, "Raise `periods`"),
    ],
)
def test_what_cannot_be_solved_is_refused(given, message):
    with pytest.raises(SolverError, match=message):
        MODEL.solve(RegimeParameters(**given), None, lambda step: None)


def test_a_last_iterate_is_never_returned(monkeypatch):
    monkeypatch.setattr("tradewake.analysis.structural.sudden_stops.transition.MAX_ITERATIONS", 1)
    with pytest.raises(SolverError, match="did not converge: after 1 iterations"):
        respond(*steady_state(RegimeParameters(), "union"))


def test_the_command_labels_the_calibration_as_ours(tmp_path, monkeypatch):
    monkeypatch.setattr("tradewake.analysis.output.report.charts.draw", lambda chart, table: None)  # 75 panels are slow
    solution = solve("exchange_rate_regime", tmp_path)
    moments = pl.read_csv(tmp_path / "moments.csv")
    assert moments["paper"].is_null().all() and moments["model"].is_finite().all()
    assert "calibration is ours" in (tmp_path / "solver.json").read_text()
    assert all("calibration is ours" in exhibit.note for exhibit in solution.exhibits)
    assert moments.filter(pl.col("moment").str.ends_with("_gap"))["model"].max() < 1e-5
    assert len(list(tmp_path.glob("tables/responses_*.csv"))) == 4
