"""What the estimators have in common: their arguments' names and forms, and residuals that follow the input."""

import inspect
import pickle

import numpy as np
import polars as pl
import pytest

from tests.analysis.estimators.economy import CALLS, panel, shares
from tradewake.analysis import estimators
from tradewake.analysis.estimators import (
    EstimationError,
    bacon,
    dynamic_panel,
    fixed_effects,
    local_projection,
    production_function,
    productivity_spillovers,
    shift_share_iv,
    two_stage,
)

DATA = panel()
SHARES = {"shares": shares()[DATA["row"].to_numpy()]}
QUICK = {"draws": 2, "underidentification": False}


def assert_equal(first, second):
    assert first.params.equals(second.params) and first.std_errors.equals(second.std_errors)


@pytest.mark.parametrize(
    ("estimator", "fixed", "names"),
    [
        (fixed_effects, {"y": "outcome"}, {"x": "x", "absorb": "year", "clusters": "country", "controls": "z2"}),
        (fixed_effects, {"y": "outcome"}, {"x": "x", "instruments": "z2"}),
        (two_stage, {"y": "outcome"}, {"x": "x", "instruments": "z2", "controls": "proxy", "clusters": "country"}),
        (local_projection, {"y": "y", "horizons": [1]}, {"x": "z2", "controls": "exposure", "leads": "z2"}),
        (local_projection, {"y": "y"}, {"x": "x", "instruments": "z2", "absorb": "year", "clusters": "country"}),
        (shift_share_iv, {"y": "y", **SHARES}, {"x": "x", "instrument": "exposure", "cluster": "country"}),
        (dynamic_panel, {"y": "y"}, {"x": "z2", "gmm": "outcome", "iv": "z2"}),
        (production_function, {"method": "ols", "draws": 0}, {"free": "z2", "state": "proxy", "cluster": "country"}),
        (productivity_spillovers, QUICK, {"proxies": "proxy", "controls": "z2", "cluster": "country"}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_a_name_stands_for_a_list_of_one(estimator, fixed, names):
    lists = {argument: [name] for argument, name in names.items()}
    assert_equal(estimator(DATA, **fixed, **names), estimator(DATA, **fixed, **lists))


def test_bacon_takes_a_name_too():
    assert bacon(DATA, "capital").any() and (bacon(DATA, "capital") == bacon(DATA, ["capital"])).all()


@pytest.mark.parametrize(
    ("estimator", "fixed", "own", "shared"),
    [
        (shift_share_iv, {"y": "y", "x": "x", **SHARES}, {"instrument": "exposure"}, {"instruments": "exposure"}),
        (dynamic_panel, {"y": "y", "x": "x", "gmm": "x"}, {"iv": {"z": [0]}}, {"instruments": "z"}),
        (
            production_function,
            {"method": "ols"},
            {"output": "m", "cluster": "country"},
            {"y": "m", "clusters": "country"},
        ),
        (productivity_spillovers, {"proxies": "proxy", **QUICK}, {"cluster": "firm"}, {"clusters": "firm_id"}),
        (
            two_stage,
            {"y": "y", "x": "x"},
            {"instruments": "z", "clusters": "country"},
            {"iv": "z", "cluster": "country"},
        ),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_an_argument_has_the_same_names_everywhere(estimator, fixed, own, shared):
    assert_equal(estimator(DATA, **fixed, **own), estimator(DATA, **fixed, **shared))


def test_the_preferred_names_are_in_every_signature():
    functions = [getattr(estimators, name) for name in estimators.__all__ if name.islower()]
    for names in (inspect.signature(function).parameters.keys() for function in functions):
        assert "cluster" not in names or "clusters" in names
        assert not {"instrument", "iv"} & names or "instruments" in names


def test_two_names_of_one_argument_are_refused():
    with pytest.raises(EstimationError, match="`clusters` and `cluster` are names of one argument"):
        fixed_effects(DATA, "y", "x", cluster="country", clusters="year")
    with pytest.raises(EstimationError, match="`instruments` and `instrument` are names"):
        shift_share_iv(DATA, "y", "x", "exposure", instruments="z", **SHARES)


@pytest.mark.parametrize("estimator", [fixed_effects, two_stage])
def test_instruments_are_a_list_for_all_of_x_or_a_mapping_for_some(estimator):
    listed = estimator(DATA, "outcome", "x", instruments=["z", "z2"], controls="c")
    mapped = estimator(DATA, "outcome", ["c", "x"], instruments={"x": ["z", "z2"]})
    assert list(mapped.params.index) == ["c", "x", "constant"]
    assert mapped.params.to_dict() == pytest.approx(listed.params.to_dict())
    assert mapped.std_errors.to_dict() == pytest.approx(listed.std_errors.to_dict())
    with pytest.raises(EstimationError, match="c has an instrument, so it must be a term"):
        estimator(DATA, "outcome", "x", instruments={"c": "z"})


def test_shift_share_says_that_it_takes_one_endogenous_term():
    with pytest.raises(EstimationError, match=r"Only one column is supported in `x`, not x, c\. `two_stage` takes"):
        shift_share_iv(DATA, "y", ["x", "c"], ["exposure", "z"], **SHARES)


def test_the_firm_is_id_or_firm_id_unless_it_is_named():
    by_id = DATA.rename({"firm_id": "id"})
    assert_equal(*(productivity_spillovers(rows, "proxy", **QUICK) for rows in (DATA, by_id)))
    both = DATA.with_columns(id="row")  # the released default wins
    assert production_function(both, "ols", draws=0).nobs_lagged == 0
    with pytest.raises(EstimationError, match="no column id"):
        production_function(DATA, "ols", firm="id")


@pytest.mark.parametrize("name", ["local_projection", "dynamic_panel", "op", "productivity_spillovers"])
def test_a_census_every_five_years_is_told_to_number_its_waves(name):
    with pytest.raises(EstimationError, match=r"5 or more apart.*number those 1, 2, 3"):
        CALLS[name](DATA.with_columns(year=5 * pl.col("year")))


@pytest.mark.parametrize("name", CALLS)
def test_results_have_a_residual_for_each_row_show_their_summary_and_can_be_saved(name):
    results = CALLS[name](DATA)
    assert results.residuals.shape == results.resids.shape == (DATA.height,)
    assert np.isnan(results.residuals[DATA["y"].is_null().to_numpy()]).all() or name == "local_projection"
    assert np.isfinite(results.residuals).sum() == results.nobs or name == "productivity_spillovers"
    assert results.summary in repr(results) and pickle.loads(pickle.dumps(results)).summary == results.summary


def test_residuals_are_in_the_outcomes_unit_whatever_the_weights():
    found = two_stage(DATA, "outcome", "x", "z", weights="w")
    for results, y, x in ((found, "outcome", "x"), (found.first_stage["x"], "x", "z")):
        expected = (DATA[y] - results.params[x] * DATA[x] - results.params["constant"]).to_numpy()
        np.testing.assert_allclose(results.residuals[found.positions], expected[found.positions], atol=1e-12)


def test_results_that_are_kept_drop_the_residuals_of_every_stage():
    whole = two_stage(DATA, "outcome", "x", "z")
    kept = whole.without_residuals()
    assert kept.summary == whole.summary and whole.residuals.size
    assert not any(
        hasattr(one, "residuals") for one in (kept, kept.least_squares, kept.first_stage["x"], kept.reduced_form)
    )


@pytest.mark.parametrize("system", [False, True])
def test_a_dynamic_panels_residuals_are_those_of_its_equations(system):
    found = dynamic_panel(DATA, "outcome", "x", "x", system=system, year_effects=False)
    levels = DATA.select("firm_id", "year", e=pl.col("outcome") - found.params["x"] * pl.col("x"))
    last_year = levels.with_columns(pl.col("year") + 1)
    both = levels.join(last_year, ["firm_id", "year"], "left", maintain_order="left")
    changes = (both["e"] - both["e_right"]).to_numpy()
    np.testing.assert_allclose(found.differenced_residuals, changes, atol=1e-12)
    np.testing.assert_allclose(found.residuals, both["e"] - found.params["constant"] if system else changes, atol=1e-12)


def test_a_production_functions_residual_is_the_ex_post_shock():
    found = production_function(DATA, "lp", by="industry", draws=0)
    np.testing.assert_allclose(found.residuals, found.productivity - found.omega, atol=1e-12)
    assert np.nanstd(found.residuals) == pytest.approx(0.1, abs=0.01)  # as planted
