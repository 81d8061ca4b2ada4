"""No estimator's answer depends on units, the rows' order, the ids' type or the kind of frame."""

from functools import cache

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.analysis.estimators.economy import AMOUNTS, CALLS, panel
from tradewake.analysis.estimators import bacon, decompose_productivity, productivity_spillovers

LABELS = pl.col("firm_id", "country", "industry")
LOGS = ["y", "k", "l", "m"]
ID_TYPES = {
    "text": LABELS.cast(pl.String),
    "padded text": LABELS.cast(pl.String).str.zfill(9),
    "categories": LABELS.cast(pl.String).cast(pl.Categorical),
    "floats": LABELS.cast(pl.Float64),
    "beyond a float's digits": LABELS + 2**60,
    "negative": LABELS - 1000,
}
ITERATED = ("op", "lp", "acf", "gnr", "productivity_spillovers")  # their solvers stop at about 1e-8
powers = st.lists(st.integers(-12, 12), min_size=len(AMOUNTS + LOGS), max_size=len(AMOUNTS + LOGS))
few = settings(max_examples=4)


@cache
def baseline(name):
    return CALLS[name](panel())


def shuffled(seed):
    order = np.random.default_rng(seed).permutation(panel().height)
    return panel()[order], order


def in_units(powers):
    """An amount in logs moves by a constant."""
    unit = dict(zip(AMOUNTS + LOGS, 10.0 ** np.array(powers), strict=True))
    changed = [pl.col(name) + np.log(unit[name]) if name in LOGS else pl.col(name) * unit[name] for name in unit]
    return panel().with_columns(changed), unit


def assert_same(name, found, order=slice(None), by_term=None, of_outcome=1):
    expected, close = baseline(name), 1e-6 if name in ITERATED else 1e-9
    scale = pd.Series(by_term or {}, dtype=float).reindex(expected.params.index, fill_value=of_outcome)
    for quantity in ("params", "std_errors") if hasattr(expected, "cov") else ("params",):
        ours, theirs = getattr(found, quantity) / scale, getattr(expected, quantity)
        assert ours.to_dict() == pytest.approx(theirs.to_dict(), rel=close, abs=close / 100), quantity
    assert (found.nobs, dict(found.dropped)) == (expected.nobs, dict(expected.dropped))
    np.testing.assert_allclose(found.residuals / of_outcome, expected.residuals[order], rtol=0, atol=10 * close)


@pytest.mark.parametrize("name", CALLS)
@few
@given(powers=powers)
def test_units_change_only_their_own_coefficients(name, powers):
    data, unit = in_units(powers)
    terms, found = set(baseline(name).params.index), CALLS[name](data)
    if "x" in terms:
        by_term = {term: unit["outcome"] / unit[term] for term in ("x", "c")}
        assert_same(name, found, by_term=by_term, of_outcome=unit["outcome"])
    else:
        assert_same(name, found, by_term={"proxy": 1 / unit["proxy"]})


@pytest.mark.parametrize("name", CALLS)
@few
@given(seed=st.integers(0, 2**32))
def test_the_order_of_rows_changes_only_that_of_the_residuals(name, seed):
    data, order = shuffled(seed)
    assert_same(name, CALLS[name](data), order)


@pytest.mark.parametrize("name", CALLS)
def test_the_type_of_ids_and_of_the_frame_changes_nothing(name):
    for i, labels in enumerate(ID_TYPES.values()):
        data = panel().with_columns(labels)
        assert_same(name, CALLS[name](data.to_pandas().set_axis(range(data.height, 0, -1)) if i % 2 else data))
    assert_same(
        name, CALLS[name](panel().to_pandas().astype({"firm_id": "category", "year": float, "country": "Int8"}))
    )


def test_the_papers_spillover_estimator_needs_centred_logs_to_be_free_of_the_unit_of_money():
    """Its instruments are lagged levels. The manual gives the size of this, as a limit of the default."""
    in_pesos = panel().with_columns(pl.col("y", "k", "m") + np.log(1000))
    first, second = (productivity_spillovers(rows, "proxy", draws=0).params for rows in (panel(), in_pesos))
    moved = abs(second - first) / baseline("productivity_spillovers").std_errors
    assert moved.between(1e-3, 1).all()


@pytest.mark.filterwarnings("ignore")
@few
@given(powers=powers, seed=st.integers(0, 2**32), labels=st.sampled_from(list(ID_TYPES.values())))
def test_a_decomposition_and_outliers_do_not_change_either(powers, seed, labels):
    order = shuffled(seed)[1]
    data = in_units(powers)[0][order].with_columns(labels)
    found, expected = (decompose_productivity(rows, "y", "employment").to_numpy() for rows in (data, panel()))
    np.testing.assert_allclose(found, expected, atol=1e-10)
    # The start from the medians takes Euclidean distances, as its authors define it, so only the other has no units.
    found, expected = (bacon(rows, ["sales", "capital"], start="mahalanobis") for rows in (data, panel()))
    assert expected.any() and found.tolist() == expected[order].tolist()
