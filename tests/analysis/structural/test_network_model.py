"""The network model against the paper's equations, written out here with whole matrices of pairs."""

import numpy as np
import pytest
from scipy import stats

from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.network import dynamics, recession
from tradewake.analysis.structural.network.checks import link_error
from tradewake.analysis.structural.network.dynamics import long_run, steady_state, transition, with_fixed_links
from tradewake.analysis.structural.network.economy import Shocks, draw_economy
from tradewake.analysis.structural.network.links import weibull
from tradewake.analysis.structural.network.moments import cross_section
from tradewake.analysis.structural.network.parameters import ELASTICITIES, NetworkParameters

pytestmark = pytest.mark.slow

N, K = 24, 36
# Inputs and imports matter here, as they do not at the paper's weights.
OPEN = NetworkParameters(home_types=N, foreign_types=K, alpha_l=0.45, alpha_i=0.9, delta_import=0.05, tolerance=1e-11)
EQUAL = OPEN.but(**dict.fromkeys(ELASTICITIES, 3.0), alpha_l=0.4, delta_import=0.02)


def solved(p):
    return steady_state(draw_economy(p))


@pytest.fixture(scope="module")
def start():
    return solved(OPEN)


def matrix(trade, year=0):
    """Acceptance, by buyer and seller."""
    return trade.accepted[year].pairs(np.arange(trade.buyer.shape[1]), np.arange(trade.seller.shape[1]))


def matrices(state):
    return [matrix(state.trade[name]) for name in ("home", "import", "export")]


def shocks_of(size, path=(1,)):
    demand, price = np.random.default_rng(1).normal(0.5, 1, (2, K))
    return Shocks(-size * np.outer(path, demand), size * np.outer(path, price))


def markup(sigma):
    return sigma / (sigma - 1)


def ces(weights, amounts, sigma):
    return np.mean(weights * amounts ** (1 - 1 / sigma), axis=-1) ** markup(sigma)


def index(links, prices, sigma):
    return np.mean(links * prices ** (1 - sigma), axis=-1) ** (1 / (1 - sigma))


def check_allocation(found, t, links, demand=0.0, price=0.0):
    """Builds every quantity by eq. 33 to 47, then checks eq. 7 to 15. Gives each pair's sales."""
    e, p, (mh, mi, mx) = found.economy, found.economy.parameters, links
    c, abroad = found.state.cost[t], found.state.foreign_price[t]
    y = found.variable_cost[t] / c
    home_price = markup(p.sigma_hh) * c
    import_price = markup(p.sigma_hf) * abroad * e.tau / e.foreign_productivity * np.exp(price)
    export_price = markup(p.sigma_fh) * np.outer(e.tau, c)
    with np.errstate(divide="ignore"):
        # A buyer with next to no links is rounded to one that buys next to nothing.
        ph, pf = (
            np.minimum(index(mh, home_price, p.sigma_hh), 1e9),
            np.minimum(index(mi, import_price, p.sigma_hf), 1e9),
        )
        pk = np.minimum(index(mx, export_price / e.export_productivity, p.sigma_fh), 1e9)
    pt = (ph ** (1 - p.sigma_x) + p.alpha_i**p.sigma_x * pf ** (1 - p.sigma_x)) ** (1 / (1 - p.sigma_x))
    xt = ((1 - p.alpha_l) * c / pt) ** p.sigma_l * y
    xh = (ph[:, None] / home_price) ** p.sigma_hh * ((pt / ph) ** p.sigma_x * xt)[:, None]
    xf = (pf[:, None] / import_price) ** p.sigma_hf * ((p.alpha_i * pt / pf) ** p.sigma_x * xt)[:, None]
    labour = (p.alpha_l * c) ** p.sigma_l * e.labour_productivity ** (p.sigma_l - 1) * y
    ck = (
        found.state.foreign_demand[t]
        * e.foreign_quality ** (p.sigma_f - 1)
        * np.exp(demand)
        * (abroad / pk) ** p.sigma_f
    )
    xx = e.export_productivity ** (p.sigma_fh - 1) * (pk[:, None] / export_price) ** p.sigma_fh * ck[:, None]
    final_price = markup(p.sigma_h) * c
    level = index(1, final_price / e.quality, p.sigma_h)
    eaten = e.quality ** (p.sigma_h - 1) * (level / final_price) ** p.sigma_h * found.output[t]

    power = 1 - 1 / p.sigma_x
    inputs = (ces(mh, xh, p.sigma_hh) ** power + p.alpha_i * ces(mi, xf, p.sigma_hf) ** power) ** (1 / power)
    power = 1 - 1 / p.sigma_l
    made = (p.alpha_l * (e.labour_productivity * labour) ** power + (1 - p.alpha_l) * inputs**power) ** (1 / power)
    assert made == pytest.approx(y, rel=1e-5)
    assert eaten + (mh * xh).mean(0) + (mx * xx * e.tau[:, None]).mean(0) == pytest.approx(y, rel=1e-5)
    assert ces(1, e.quality * eaten, p.sigma_h) == pytest.approx(found.output[t])
    assert labour.mean() + found.link_labour[t].mean() == pytest.approx(1, abs=1e-8)
    sales = xh * home_price, xf * import_price, xx * export_price
    # The model caps the terms of buyers who have next to no links, where these formulas tend to infinity.
    sales = [flow * (m.sum(1, keepdims=True) > 1e-8) for flow, m in zip(sales, links, strict=True)]
    _, imports, exports = ((m * flow).mean() for m, flow in zip(links, sales, strict=True))
    income = (final_price * eaten).mean() + exports - imports
    assert exports - imports == pytest.approx(p.surplus_share * income, abs=1e-8)
    assert income == pytest.approx(found.income[t, 0])
    return sales


def cost_draw(shape):
    return stats.weibull_min(shape, scale=1 / stats.weibull_min(shape).mean())


@pytest.mark.parametrize("shape", [0.9, 1.0, 2.5])
def test_the_weibulls_partial_mean_is_the_integral(shape):
    draw = cost_draw(shape)
    chance, partial = weibull(np.array([-1, 0.7, 1e3]), shape)
    assert chance == pytest.approx([0, draw.cdf(0.7), 1])
    assert partial == pytest.approx([0, draw.expect(lambda x: x, ub=0.7), 1])


def test_types_have_the_covariances_asked_for():
    e = draw_economy(NetworkParameters())
    logs = np.log([e.quality, e.export_productivity, e.labour_productivity])
    assert np.cov(logs, bias=True) == pytest.approx(
        np.array([[0.73, 0.64, 0.21], [0.64, 0.92, 0.18], [0.21, 0.18, 0.83]])
    )
    assert e.tau.min() >= 1 and np.log(e.tau).var() == pytest.approx(0.41)


@pytest.mark.parametrize("seed", range(4))
def test_markets_clear_and_accounts_add_up_at_random_parameters(seed):
    u = np.random.default_rng(seed).uniform
    changes = {"sigma_l": u(1.5, 2.8), "sigma_x": u(2, 2.9), "sigma_fh": u(3.7, 6), "sigma_h": u(2, 5)}
    found = solved(OPEN.but(seed=seed, nu_home=u(0, 0.8), surplus_share=u(-0.01, 0.2), **changes))
    check_allocation(found, 0, matrices(found))


def test_steady_links_their_cost_and_their_survival_follow_equation_23():
    found = solved(OPEN.but(step=0.01))
    sales, moments, paid = check_allocation(found, 0, matrices(found)), cross_section(found), 0
    for (name, margin), flow, m in zip(found.economy.margins.items(), sales, matrices(found), strict=True):
        threshold = (flow / margin.sigma / margin.delta - 0.96 * margin.nu) / (1 - 0.96 * margin.nu)
        a = cost_draw(margin.shape).cdf(threshold)
        assert np.abs(m - a).sum() < 1e-3 * a.sum()
        for moment, weight in (("survival", a), ("value_survival", a * flow)):
            kept = margin.nu + (1 - margin.nu) * np.average(a, weights=weight)
            assert moments[f"{name}_{moment}"] == pytest.approx(kept, abs=1e-3)
        if name != "import":  # which Foreign pays for
            paid += margin.delta * (margin.nu * a + (1 - margin.nu) * weibull(threshold, margin.shape)[1]).mean()
    assert moments["link_labour_share"] == pytest.approx(paid, rel=1e-3)


def test_equal_elasticities_give_the_sums_over_paths():
    """Eq. 52 to 54, as docs/models-network.md corrects them, and with the markup kept."""
    found = solved(EQUAL)
    e, p, (mh, mi, mx), sigma, mu = found.economy, EQUAL, matrices(found), 3.0, 1.5
    assert found.imports.mean() > 0.01 and found.trade["home"].sales.mean() > 0.01
    from_abroad = (mi * (mu * e.tau / e.foreign_productivity) ** (1 - sigma)).mean(1)
    by_labour = p.alpha_l**sigma * e.labour_productivity ** (sigma - 1)
    productivity = by_labour + ((1 - p.alpha_l) * p.alpha_i) ** sigma * from_abroad
    decay = ((1 - p.alpha_l) / mu) ** sigma
    cost = (np.linalg.inv(np.eye(N) - mu * decay * mh / N) @ productivity) ** (1 / (1 - sigma))
    assert found.state.cost[0] == pytest.approx(cost, rel=1e-8)

    paths = np.linalg.inv(np.eye(N) - decay * mh / N).T / mu**sigma
    markets = (mx.T * (e.foreign_quality / e.tau) ** (sigma - 1)).mean(1) * found.state.foreign_demand[0]
    at_home, abroad = paths @ e.quality ** (sigma - 1), paths @ (markets * e.export_productivity ** (sigma - 1))
    home_demand = (1 - found.link_labour.mean() - (by_labour * abroad).mean()) / (by_labour * at_home).mean()
    assert found.variable_cost[0] / cost == pytest.approx((home_demand * at_home + abroad) / cost**sigma, rel=1e-8)
    assert found.output[0] == pytest.approx(home_demand / index(1, mu * cost / e.quality, sigma) ** sigma, rel=1e-8)


def first_order(start, demand, price, closure):
    """The change in log output, from shares of costs and of sales alone. Shephard's lemma gives the costs."""
    p, links = start.economy.parameters, matrices(start)
    home, imports, exports = (m * flow for m, flow in zip(links, check_allocation(start, 0, links), strict=True))
    home, imports, exports = home / N, imports / K, exports / K
    spent, final, income = start.variable_cost[0], start.final_sales[0], start.income[0, 0]

    def mean(flows, changes):
        return flows @ changes / np.maximum(flows.sum(1), 1e-300)

    def gaps(unknown):
        c, x, spending, foreign = unknown[:N], unknown[N:-2], unknown[-2], unknown[-1]
        dear = price + foreign * (closure == "wage")
        ph, pf, pk = mean(home, c), mean(imports, dear), mean(exports, c)
        pt = mean(np.hstack([home, imports]), np.r_[c, dear])
        inputs = x + (1 - p.sigma_l) * (pt - c)
        sold = (inputs + (1 - p.sigma_x) * (ph - pt))[:, None] + (1 - p.sigma_hh) * (c - ph[:, None])
        bought = imports.sum(1) @ (inputs + (1 - p.sigma_x) * (pf - pt))
        market = demand + foreign * (p.sigma_f if closure == "wage" else 1) + (1 - p.sigma_f) * pk
        shipped = (exports * (market[:, None] + (1 - p.sigma_fh) * (c - pk[:, None]))).sum(0)
        level = final @ c / final.sum()
        costs = final * (spending + (1 - p.sigma_h) * (c - level)) / markup(p.sigma_h)
        costs += (home * sold).sum(0) / markup(p.sigma_hh) + shipped / markup(p.sigma_fh)
        wages = (spent - home.sum(1) - imports.sum(1)) @ (x - (1 - p.sigma_l) * c)
        surplus = (shipped.sum() - bought) / N - p.surplus_share * income * spending
        return np.r_[c - (home @ c + imports @ dear) / spent, x - costs / spent, wages, surplus]

    constant = gaps(np.zeros(2 * N + 2))
    change = np.linalg.solve(np.column_stack([gaps(unit) - constant for unit in np.eye(2 * N + 2)]), -constant)
    return change[-2] - final @ change[:N] / final.sum()


@pytest.mark.parametrize("closure", ["foreign_demand", "wage"])
def test_a_small_shock_with_fixed_links_agrees_with_first_order_theory(closure):
    start, errors = solved(OPEN.but(closure=closure)), []
    for size in (1e-4, 1e-5):
        shocks = shocks_of(size)
        exact = np.log(with_fixed_links(start, shocks).output / start.output)[0]
        errors.append(exact / first_order(start, shocks.demand[0], shocks.price[0], closure) - 1)
    assert abs(errors[1]) < 1e-3
    assert errors[0] / errors[1] == pytest.approx(10, rel=0.1)


def test_a_fall_in_all_markets_demand_matters_only_if_the_wage_clears_trade(start):
    shocks, other = Shocks(np.full((1, K), -0.1), np.zeros((1, K))), solved(OPEN.but(closure="wage"))
    assert long_run(start, shocks).output == pytest.approx(start.output, rel=1e-9)
    assert long_run(other, shocks).output < 0.999 * other.output


@pytest.mark.parametrize("closure", ["foreign_demand", "wage"])
def test_markets_clear_along_a_transition_whose_links_follow_equations_17_and_25(closure):
    start = solved(OPEN.but(closure=closure, step=0.02, tolerance=1e-9))
    shocks = shocks_of(0.1, (0.5, 1, 0.5, 0))
    path, end = transition(start, shocks)
    margins, years = list(start.economy.margins.items()), len(path.output)
    links, sales = [matrices(start)], []
    for t in range(years):
        new = [(margin.nu, matrix(path.trade[name], t)) for name, margin in margins]
        links.append([nu * m + (1 - nu) * a for m, (nu, a) in zip(links[-1], new, strict=True)])
        home, imports, exports = check_allocation(path, t, links[-1], shocks.demand[min(t, 3)], shocks.price[min(t, 3)])
        sales.append((home, imports / path.state.foreign_price[t], exports))
    sales += [check_allocation(start, 0, links[0])] * 40
    for i, (name, margin) in enumerate(margins):
        profit = np.array([year[i] for year in sales]) / margin.sigma / margin.delta
        for t in range(5):
            threshold = profit[t] + sum((0.96 * margin.nu) ** k * (profit[t + k] - 1) for k in range(1, 40))
            exact = cost_draw(margin.shape).cdf(threshold)
            error = np.abs(matrix(path.trade[name], t) - exact).sum()
            assert error < 0.003 * exact.sum()
            assert t > 1 or error < 0.1 * np.abs(exact - links[0][i]).sum()  # small beside the response, too
        assert links[-1][i] == pytest.approx(links[0][i], abs=1e-3)
    assert path.output[-1] == pytest.approx(start.output[0], rel=1e-5)
    assert 0 < link_error(start, path, end) < 0.003


def test_after_a_lasting_shock_the_path_ends_in_the_new_steady_state(start):
    """Dearer imports from all markets are the same as a smaller weight on them."""
    path, _ = transition(start, Shocks(np.zeros((1, K)), np.full((1, K), 0.2)))
    other = solved(OPEN.but(alpha_i=OPEN.alpha_i * np.exp(0.2 * (1 - OPEN.sigma_x) / OPEN.sigma_x)))
    assert abs(path.output[0] / other.output[0] - 1) > 1e-4
    assert path.output[-1] == pytest.approx(other.output[0], rel=1e-6)
    assert path.trade["import"].links[-1] == pytest.approx(other.trade["import"].links[0], abs=1e-4)


def test_without_stickiness_each_year_is_a_steady_state():
    start, shocks = solved(OPEN.but(nu_home=0, nu_import=0, nu_export=0, step=0.2)), shocks_of(0.1, (1, 2, 0))
    assert transition(start, shocks)[0].output[:3] == pytest.approx(long_run(start, shocks).output, rel=1e-9)


def test_the_recession_has_the_stated_moments_and_hultens_sum(start):
    shocks, moments = recession.recession_shocks(start), cross_section(start)
    exports, imports = start.trade["export"].purchases[0], start.trade["import"].sales[0]
    assert np.average(np.exp(shocks.demand[2]), weights=exports) == pytest.approx(0.988)
    assert np.cov(shocks.demand[2], aweights=exports, bias=True) == pytest.approx(0.3**2)
    assert np.average(np.exp(shocks.price[1]), weights=imports) == pytest.approx(0.994)
    assert np.abs([shocks.demand[-1], shocks.price[-1]]).max() < 1e-14
    common = Shocks(np.full((1, K), -0.02), np.full((1, K), 0.01))
    expected = -0.02 * moments["exports_to_gdp"] - 0.01 * moments["imports_to_gdp"]
    assert recession.hulten(start, common) == pytest.approx([expected])
    dearer = Shocks(np.zeros((1, K)), np.full((1, K), np.log(1.1)))
    assert recession.direct(start, dearer) == pytest.approx([-0.1 * moments["imports_to_gdp"]])


@pytest.mark.parametrize("changes", [{"max_iterations": 3}, {"alpha_l": 0.001, "alpha_i": 1e6, "max_iterations": 60}])
def test_no_convergence_is_an_error(changes):
    with pytest.raises(SolverError, match="equilibrium"):
        solved(OPEN.but(**changes))


def test_links_that_do_not_settle_are_an_error(start, monkeypatch):
    monkeypatch.setattr(dynamics, "LONGEST", 5)
    with pytest.raises(SolverError, match="do not settle"):
        transition(start, shocks_of(0.1))
