"""Poisson pseudo-maximum likelihood beside published numbers, two peers and a linear programme."""

import doctest
import inspect
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.references.public_data import FOLDER
from tradewake.analysis.estimators import EstimationError, poisson
from tradewake.analysis.estimators.poisson import PoissonResults
from tradewake.analysis.estimators.regression import absorption

seeds = st.integers(0, 2**32)
DESIGN = {"absorb": ["firm", "country", "year"], "clusters": "firm"}


def trade(seed=0, firms=60, spread=1.5):
    """Skewed and not counts, with many zeros, and some firms that never sell."""
    rng = np.random.default_rng(seed)
    firm, country, year = (index.ravel() for index in np.indices((firms, 8, 4)))
    size, x, noise = rng.normal(0, spread, firms)[firm], *rng.normal(size=(2, firm.size))
    x, dummy, span = x + size / spread, rng.random(firm.size) < 0.3, rng.uniform(0.5, 2, firm.size)
    mean = span * np.exp(size + rng.normal(size=8)[country] + 0.1 * year - 0.8 * x + 0.4 * dummy)
    y = mean * np.exp(noise / 2) * (rng.random(firm.size) < 0.5) * (firm % 20 > 0)
    columns = {"firm": firm, "country": country, "year": year, "y": y, "x": x, "dummy": 1.0 * dummy, "span": span}
    return pl.DataFrame(columns | {"w": rng.uniform(0.2, 3, firm.size)}).filter(rng.random(firm.size) < 0.9)


def dummies(data, names):
    return np.hstack([np.ones((data.height, 1)), *(pd.get_dummies(data[n].to_numpy()).to_numpy() for n in names)])


@pytest.mark.real_files
@pytest.mark.parametrize(
    ("clusters", "error"), [("Origin", 0.115678), (["Origin", "Destination"], 0.130734), ("Product", 0.098294)]
)
def test_the_published_gravity_equation_of_fixest(clusters, error):
    data = pl.read_csv(FOLDER / "fixest/trade.csv").with_columns(pl.col("dist_km").log())
    found = poisson(data, "Euros", "dist_km", ["Origin", "Destination", "Product", "Year"], clusters)
    assert found.params["dist_km"] == pytest.approx(-1.52787, abs=5e-6)
    assert found.std_errors["dist_km"] == pytest.approx(error, abs=1e-6)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("clusters", [[], ["firm"], ["firm", "country"]])
def test_the_numbers_are_those_of_pyfixest(clusters):
    import pyfixest

    data, vcov = trade(), {"CRV1": "+".join(clusters)} if clusters else "hetero"
    peer = pyfixest.fepois("y ~ x + dummy | firm + country + year", data.to_pandas(), vcov=vcov, iwls_tol=1e-13)
    ours = poisson(data, "y", ["x", "dummy"], DESIGN["absorb"], clusters)
    assert ours.nobs == peer._N < data.height and ours.deviance == pytest.approx(peer.deviance)
    assert [*ours.params, *ours.std_errors] == pytest.approx([*peer.coef(), *peer.se()], rel=1e-5)


@pytest.mark.parametrize("effects", [{}, {"absorb": "country"}, {"trends": {"country": "year"}}])
def test_weights_an_exposure_and_trends_give_the_numbers_of_statsmodels(effects):
    data = trade(1).with_columns(log_span=pl.col("span").log())
    levels = dummies(data, ["country"])[:, 1:] if effects else np.ones((data.height, 1))
    slopes = [levels * data["year"].to_numpy()[:, None]] if "trends" in effects else []
    right = np.hstack([data["x", "dummy"].to_numpy(), levels, *slopes])
    y, span, w = data["y", "span", "w"].to_numpy().T
    peer = sm.GLM(y, right, sm.families.Poisson(), exposure=span, var_weights=w).fit(cov_type="HC0", tol=1e-13)
    for shift in ({"exposure": "span"}, {"offset": "log_span"}):
        ours = poisson(data, "y", ["x", "dummy"], weights="w", small_sample=False, **effects, **shift)
        shown = len(ours.params)
        assert shown == (2 if effects else 3)
        assert [*ours.params, *ours.std_errors] == pytest.approx([*peer.params[:shown], *peer.bse[:shown]], rel=1e-7)
        assert ours.fitted_values == pytest.approx(peer.mu, rel=1e-7)


@settings(max_examples=15)
@given(seed=seeds, spread=st.sampled_from([1, 4, 7]), powers=st.tuples(*[st.integers(-12, 12)] * 3))
def test_the_first_order_conditions_hold_whatever_the_units_and_the_order(seed, spread, powers):
    data, (of_y, of_x, of_w) = trade(seed, 30, spread), 10.0 ** np.array(powers)
    found = poisson(data, "y", ["x", "dummy"], weights="w", **DESIGN)
    used, residuals = data[found.positions], found.residuals[found.positions]
    right = np.hstack([used["x", "dummy"].to_numpy(), dummies(used, DESIGN["absorb"])]) * used["w"].to_numpy()[:, None]
    assert (abs(residuals @ right) < 1e-7 * (used["y"].to_numpy() @ abs(right))).all()

    order = np.random.default_rng(seed).permutation(data.height)
    other = data[order].with_columns(
        pl.col("y") * of_y, (pl.col("x") + 1000) * of_x, pl.col("w") * of_w, pl.col("firm").cast(pl.String)
    )
    again = poisson(other.to_pandas(), "y", ["x", "dummy"], weights="w", **DESIGN)
    for name in ("params", "std_errors"):
        assert list(getattr(again, name) * [of_x, 1]) == pytest.approx(list(getattr(found, name)), rel=1e-6)
    np.testing.assert_allclose(again.fitted_values / of_y, found.fitted_values[order], rtol=1e-6)
    assert again.dropped == found.dropped and found.nobs + sum(found.dropped.values()) == data.height


def separated_by_linear_programme(y, right):
    """The most zeros on which a combination is at most -1, if it is 0 on positive rows and positive nowhere."""
    zeros, width = np.flatnonzero(y == 0), right.shape[1]
    found = linprog(
        np.r_[np.zeros(width), -np.ones(zeros.size)],
        A_ub=np.hstack([right[zeros], np.eye(zeros.size)]),
        b_ub=np.zeros(zeros.size),
        A_eq=np.hstack([right[y > 0], np.zeros((len(y) - zeros.size, zeros.size))]),
        b_eq=np.zeros(len(y) - zeros.size),
        bounds=[(None, None)] * width + [(0, 1)] * zeros.size,
    )
    return zeros[found.x[width:] > 0.5]


def sparse_trade(seed):
    """Few positive rows link the levels, and the terms are rare. A dense block keeps `x` estimable."""
    rng, rows = np.random.default_rng(seed), 90
    a, b = rng.integers(0, 16, (2, rows))
    y = np.exp(rng.normal(0, 2, rows)) * (rng.random(rows) < rng.uniform(0.15, 0.5))
    rare = rng.integers(-1, 4, (3, rows)) * (rng.random((3, rows)) < 0.06) * rng.uniform(0.2, 5, rows)
    a[:10], b[:10], y[:10], rare[:, :10] = 0, 0, rng.uniform(1, 2, 10), 0
    terms = {"x": rng.normal(size=rows), "p": rare[0], "q": rare[1] + a * b, "r": rare[2] + a * b}
    return pl.DataFrame({"a": a, "b": b, "y": y} | terms)


@pytest.mark.slow
@pytest.mark.parametrize("is_direct", [True, False])
def test_the_rows_left_out_are_those_that_a_linear_programme_finds_separated(is_direct, monkeypatch):
    if not is_direct:
        monkeypatch.setattr(absorption, "DIRECT_LEVELS", 0)
    terms, hard = ["x", "p", "q", "r"], 0
    for seed in range(40):
        data = sparse_trade(seed).with_row_index()
        right = np.hstack([data[terms].to_numpy(), dummies(data, "ab")])
        left = data.filter(~pl.col("index").is_in(separated_by_linear_programme(data["y"].to_numpy(), right).tolist()))
        while (fewer := left.filter(pl.len().over("a") > 1, pl.len().over("b") > 1)).height < left.height:
            left = fewer
        found = poisson(data, "y", terms, ["a", "b"])
        assert found.positions.tolist() == left["index"].to_list(), seed
        hard += "separated zeros" in found.dropped
    assert hard >= 8


def test_separation_by_two_terms_gives_the_numbers_of_correia_guimaraes_and_zylkin():
    """Their first example of a wrong convergence: the fifth row is separated by x1 - x2."""
    data = pl.DataFrame(
        {
            "y": [0, 0, 0, 0, 0, 2, 2, 2, 2, 4, 6, 6],
            "x1": [0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -3, 0],
            "x2": [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -3, 0],
            "x3": [2, 0, 0, 4, 0, 0, 0, -2, 0, -3, 0, 0],
            "x4": [10, -2, 6, 5, 3, 3, 4, 15, -7, 15, 4, 4],
        }
    )
    found = poisson(data, "y", ["x1", "x2", "x3", "x4"])
    assert list(found.params[["constant", "x3", "x4"]]) == pytest.approx([0.59095, -0.47085, -0.03779], abs=5e-6)
    assert np.flatnonzero(np.isnan(found.residuals)).tolist() == [4]
    assert "no finite estimate: x2." in found.warnings[0] and "together with x1. " in found.warnings[1]
    assert "Left out: 1 (separated zeros)" in found.summary


def test_a_tiny_sale_is_no_zero_and_an_extreme_term_no_separation():
    data = trade(2).with_columns(embargo=pl.col("country").eq(3) & pl.col("year").eq(2))
    shut = data.with_columns(y=pl.col("y") * ~pl.col("embargo"))
    with pytest.raises(EstimationError, match="embargo predicts zeros perfectly"):
        poisson(shut, "y", "embargo", controls="x", **DESIGN)
    tiny = data.with_columns(y=pl.col("y") * pl.when("embargo").then(1e-9).otherwise(1))
    found = poisson(tiny, "y", ["x", "embargo"], **DESIGN)
    assert found.params["embargo"] == pytest.approx(np.log(1e-9), abs=1) and "separated zeros" not in found.dropped
    assert found.params["x"] == pytest.approx(poisson(shut, "y", ["x", "embargo"], **DESIGN).params["x"], rel=1e-6)

    far = data.tail(2).with_columns(y=pl.Series([0.0, 1e-3]), x=pl.Series([5000.0, 200.0]))  # their means are 0
    found = poisson(pl.concat([data, far]), "y", "x", **DESIGN)
    assert np.nansum(found.residuals * np.r_[data["x"], far["x"]]) == pytest.approx(0, abs=1e-6)
    assert found.nobs == poisson(data, "y", "x", **DESIGN).nobs + 2


def test_intervals_cover_a_planted_elasticity():
    found = [poisson(trade(seed, 100, 0.5), "y", ["x", "dummy"], exposure="span", **DESIGN) for seed in range(60)]
    assert np.mean([one.params["x"] for one in found]) == pytest.approx(-0.8, abs=0.02)
    assert np.mean([one.conf_int().loc["x"].sub(-0.8).prod() < 0 for one in found]) > 0.85


def test_every_row_is_used_or_counted():
    data = trade().with_columns(
        x=pl.when(pl.col("firm") != 1).then("x"),
        w=pl.col("w") * (pl.col("firm") != 2),
        span=pl.col("span") * (pl.col("firm") != 3),
        twice=2 * pl.col("dummy"),
    )
    data = pl.concat([data, data.tail(1).with_columns(pl.col("firm") + 1)])
    found = poisson(data, "y", ["x", "dummy", "twice"], weights="w", exposure="span", **DESIGN)
    rows = dict(data["firm"].value_counts().rows())
    assert found.dropped == {
        "missing values": rows[1],
        "no weight": rows[2],
        "no exposure": rows[3],
        "alone in an effect": 1,
        "only zeros in an effect": rows[0] + rows[20] + rows[40],
    }
    assert found.warnings[0].endswith("other terms: twice.")
    assert pickle.loads(pickle.dumps(found.without_residuals())).summary == found.summary


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"y": pl.col("y") - 0.01}, {}, "y is negative in"),
        ({"y": 0}, {}, "y is 0 in all"),
        ({"span": -1}, {"exposure": "span"}, "span is negative"),
        ({"x": pl.col("year")}, {}, "x does not vary"),
        ({}, {"controls": "y"}, "right-hand side"),
        ({}, {"max_iter": 2}, "did not converge in 2 steps"),
    ],
)
def test_what_cannot_be_estimated_is_refused(change, options, message):
    with pytest.raises(EstimationError, match=message):
        poisson(trade().with_columns(**change), "y", "x", **DESIGN, **options)


def test_the_example_of_the_results_runs():
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PoissonResults), {}, "results", None, None)
    assert tuple(doctest.DocTestRunner().run(example)) == (0, 5)
