"""Absorbing, rank and least squares, on data that are hard for them, beside regressions with dummies."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from tradewake.analysis.estimators import EstimationError, fixed_effects, local_projection, two_stage
from tradewake.analysis.estimators.regression import absorption
from tradewake.analysis.estimators.regression.absorption import FixedEffects
from tradewake.analysis.estimators.regression.rank import compress, independent_in
from tradewake.analysis.network.in_warehouse import slope
from tradewake.core.sql import connect

BOTH = ["firm", "year"]
ROUTES = [fixed_effects, two_stage]


def spells(seed=0, firms=150, years=12):
    """Each firm lives two to four years, so few rows connect the years."""
    rng = np.random.default_rng(seed)
    start, length = rng.integers(years - 3, size=firms), rng.integers(2, 5, firms)
    data = pd.DataFrame([(f, 2000 + start[f] + t) for f in range(firms) for t in range(length[f])], columns=BOTH)
    data["x"] = rng.normal(size=len(data)) + 0.3 * data["year"]
    data["y"] = 0.5 * data["x"] + rng.normal(size=firms)[data["firm"]] + rng.normal(size=len(data))
    born, weight = rng.integers(1950, 2000, firms)[data["firm"]], rng.lognormal(0, 2, firms)[data["firm"]]
    return data.assign(age=data["year"] - born, w=weight, region=data["firm"] % 10)


def chain(sellers):
    seller, rng = np.repeat(np.arange(sellers), 4), np.random.default_rng(0)
    data = pd.DataFrame({"firm": seller, "year": seller + np.tile([0, 0, 1, 1], sellers)})
    data["x"] = rng.normal(size=len(data)) + seller
    return data.assign(y=0.5 * data["x"] + 2 * data["year"] + rng.normal(size=len(data)))


def by_dummies(data, absorb=BOTH):
    design = np.column_stack([data["x"], *(pd.get_dummies(data[name]) for name in absorb)]).astype(float)
    return np.linalg.lstsq(design, data["y"])[0][0]


@pytest.mark.parametrize("has_trends", [False, True])
@pytest.mark.parametrize(("levels", "steps"), [(99, 1), (0, 999), (0, 1)], ids=["direct", "gradients", "last resort"])
def test_every_way_of_absorbing_gives_the_residuals_on_dummies(levels, steps, has_trends, monkeypatch):
    monkeypatch.setattr(absorption, "GRADIENT_STEPS", steps)
    monkeypatch.setattr(absorption, "DIRECT_LEVELS", levels)
    data = spells()
    codes = [pd.factorize(data[name])[0] for name in ("year", "region", "firm")]
    root, time = np.sqrt(data["w"].to_numpy()), data["year"].to_numpy(float)
    dummies = [np.eye(code.max() + 1)[code] for code in codes]
    design = np.hstack([*dummies, dummies[1] * (time - 2005)[:, None] * has_trends]) * root[:, None]
    columns = (data[["x", "y"]].to_numpy() - [600, 300]) * root[:, None] * [1e-9, 1e9]
    expected = (columns - design @ np.linalg.lstsq(design, columns)[0]) / [1e-9, 1e9]
    found = FixedEffects(codes, {1: time} if has_trends else None, root).absorb(columns) / [1e-9, 1e9]
    assert found == pytest.approx(expected, abs=1e-7)


def test_fixed_effects_themselves_are_recovered_up_to_a_constant():
    data, planted = spells(), np.random.default_rng(1).normal(size=12)
    year, firm = data["year"].to_numpy() - 2000, data["firm"].to_numpy()
    found = FixedEffects([year, firm]).estimates(planted[year] + np.sin(firm), 0)
    assert found - found[0] == pytest.approx(planted - planted[0], abs=1e-9)


@pytest.mark.parametrize("estimator", ROUTES)
@pytest.mark.parametrize("sellers", [300, 3000], ids=["direct", "iterative"])
def test_fixed_effects_that_are_linked_in_a_chain(estimator, sellers):
    """In a chain every seller-buyer pair has an effect of its own, so the slope is that within pairs."""
    data = chain(sellers)
    x, y = (data[name] - data.groupby(BOTH)[name].transform("mean") for name in "xy")
    assert estimator(data, "y", "x", absorb=BOTH).params["x"] == pytest.approx(x @ y / (x @ x), rel=1e-8)


@pytest.mark.parametrize("estimator", ROUTES)
@pytest.mark.parametrize(("of_x", "of_y"), [(1e12, 1), (1, 1e13), (1e-7, 1e-7), (1e-12, 1e12)])
def test_amounts_in_pesos_and_tiny_shares(estimator, of_x, of_y):
    data = spells()
    found = estimator(data.assign(x=data["x"] * of_x, y=data["y"] * of_y), "y", "x", absorb=BOTH)
    assert found.params["x"] * of_x / of_y == pytest.approx(by_dummies(data), rel=1e-9)
    assert found.warnings == ()


@pytest.mark.parametrize("weights", [None, "w"])
@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_age_is_absorbed_by_firms_and_years_together(unit, weights):
    data = spells().assign(age=lambda d: d["age"] * unit)
    without = fixed_effects(data, "y", "x", BOTH, "firm", weights=weights)
    for found in (
        fixed_effects(data, "y", ["x", "age"], BOTH, "firm", weights=weights),
        two_stage(data, "y", "x", controls="age", absorb=BOTH, clusters="firm", weights=weights),
    ):
        assert found.params.to_dict() == pytest.approx(without.params.to_dict())
        assert found.std_errors["x"] == pytest.approx(without.std_errors["x"])
        assert found.warnings[0].endswith("other terms: age.")


def test_a_control_that_only_x_explains_is_not_left_out_in_silence():
    data = spells().assign(twin=lambda d: 3 * d["x"])
    assert "twin" in fixed_effects(data, "y", "x", BOTH, controls="twin").warnings[0]
    assert fixed_effects(data, "y", "x", BOTH, controls="age").warnings == ()


@pytest.mark.parametrize("estimator", ROUTES)
@pytest.mark.parametrize(("outcome", "absorb"), [("region", BOTH), ("age", BOTH), ("zero", []), ("third", ["year"])])
def test_an_outcome_that_does_not_vary_is_refused(estimator, outcome, absorb):
    data = spells().assign(zero=0, third=lambda d: d["x"] / (3 * d["x"]))
    with pytest.raises(EstimationError, match=f"{outcome} does not vary"):
        estimator(data, outcome, "x", absorb=absorb)


def test_a_response_that_is_zero_by_construction_is_given_with_a_warning():
    paths = local_projection(spells(), "y", "x", [0, 1], "firm", controls="y")
    assert paths.params["x"][0] == pytest.approx(0, abs=1e-12)
    assert "fit y at the horizon exactly" in paths[0].warnings[0] and paths[1].warnings == ()


def test_a_cubic_in_the_year_loses_no_term():
    """Its columns are collinear to six digits. The truth is by exact arithmetic."""
    year = np.arange(1960, 2021)
    data = pd.DataFrame({"t": year, "t2": year**2, "t3": year**3, "y": (year * 37) % 101})
    rows = [[Fraction(int(value)) for value in (1, *row)] for row in data.to_numpy()]
    normal = [[sum(row[i] * row[j] for row in rows) for j in range(5)] for i in range(4)]
    for i in range(4):
        normal[i] = [value / normal[i][i] for value in normal[i]]
        normal = [
            row if row is normal[i] else [a - row[i] * b for a, b in zip(row, normal[i], strict=True)] for row in normal
        ]
    found = fixed_effects(data, "y", ["t", "t2", "t3"]).params[["constant", "t", "t2", "t3"]]
    assert list(found) == pytest.approx([float(row[-1]) for row in normal], rel=1e-8)


@pytest.mark.parametrize("rows", [2, 50, 20_000])
def test_compressed_rows_keep_the_cross_products(rows):
    columns = np.random.default_rng(0).normal(size=(rows, 5)) * [1, 1e9, 0, 1e-9, 1]
    for last in (columns[:, 4].copy(), columns[:, 0] + columns[:, 1] / 1e9):
        columns[:, 4] = last
        small, scale = compress(columns), np.array([1, 1e9, 1, 1e-9, 1])
        assert (small / scale).T @ (small / scale) == pytest.approx((columns / scale).T @ (columns / scale), abs=1e-9)
    assert independent_in(columns.T @ columns, 1e-12).tolist() == [True, True, False, rows > 2, False]


def test_a_term_may_be_called_constant():
    found = fixed_effects(spells().rename(columns={"x": "constant"}), "y", "constant")
    assert list(found.params.index) == ["constant", "constant_"]


@pytest.mark.parametrize("unit", [1, 1e-13, 1e13])
@pytest.mark.parametrize("cluster", ["region", "year"], ids=["nested", "crossed"])
def test_the_regression_in_sql_gives_the_same_answer(cluster, unit):
    data = spells().assign(x=lambda d: d["x"] * unit)
    with connect() as warehouse:
        warehouse.register("data", data)
        found = slope(warehouse, f"select y, x, firm as cell, {cluster} as cluster from data", "x")
        with pytest.raises(EstimationError, match="does not vary"):
            slope(warehouse, "select region / 3 as y, x, firm as cell, year as cluster from data", "x")
    expected = fixed_effects(data, "y", "x", "firm", cluster)
    for name in ("params", "std_errors"):
        assert getattr(found, name)["x"] == pytest.approx(getattr(expected, name)["x"], rel=1e-9, abs=0)
    assert (found.df, found.nobs, found.r_squared) == (expected.df, expected.nobs, pytest.approx(expected.r_squared))
