import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

from benchmarks.shift_share import Design, coverage, draw, gravity_coverage
from tradewake.analysis.estimators import EstimationError, fixed_effects
from tradewake.analysis.estimators.shift_share import identification, recovery, shift_share_iv


def drawn(seed=0, design=None, **changes):
    return draw(np.random.default_rng(seed), design or Design(300, 60, per_cluster=2)) | changes


def error(given, **changes):
    return shift_share_iv(**given | changes).std_errors["x"]


@pytest.mark.parametrize("shocks", [None, [0, 1, 2]])
def test_a_case_worked_on_paper(shocks):
    """Two rows in each of three sectors. The slope is 2, and the sectors' residuals sum to 2, -4 and 2."""
    data = pd.DataFrame({"x": [0, 0, 1, 1, 2, 2], "y": [0, 2, -1, 1, 5, 5]})
    found = shift_share_iv(data, "y", "x", shares=np.repeat(np.eye(3), 2, axis=0), shocks=shocks)
    assert (found.params["x"], found.std_errors["x"]) == pytest.approx((2, 8**0.5 / 4))
    assert found.null_imposed_test(0).stat == pytest.approx(8 / (2**2 + 6**2) ** 0.5)
    assert found.null_imposed_interval() == [(-np.inf, np.inf)]
    assert found.effective_shocks == pytest.approx(3)
    assert found.sectors["rotemberg_weight"].to_list() == pytest.approx([0, 0, 1])
    assert "Exposure is concentrated" in found.summary


@pytest.mark.slow
def test_intervals_cover_where_clustered_ones_do_not():
    """Three standard errors of a share of 200 draws are 4.6 points."""
    held = coverage(Design(1000, 200, per_cluster=2), draws=200)
    assert held.pop("clustered") < 0.7
    assert held == pytest.approx(dict.fromkeys(held, 0.95), abs=0.046)


@pytest.mark.slow
def test_under_gravity_weights_the_reported_set_covers_and_few_shocks_are_noticed():
    """Three standard errors of a share of 200 draws are 4.6 points."""
    held = gravity_coverage((0.5, -0.45), draws=200, is_regional=True)
    assert held["reported"] == pytest.approx(0.95, abs=0.046)
    assert held["clustered"] < held["from the standard error"] < 0.9
    assert held["identifying shocks"] < 10 < 40 < held["by raw shares"]
    assert held["warned"] == 1


@pytest.mark.parametrize(("exact", "tolerance"), [(128, 1e-9), (0, 0.15)])
def test_shares_that_all_rows_have_alike_identify_nothing(exact, tolerance, monkeypatch):
    """Ten places have a sector each, beside 90 that all share. Ten shocks of one size, less the constant, are nine."""
    monkeypatch.setattr(identification, "EXACT", exact)
    shares, shocks = np.c_[np.tile(np.eye(10), (5, 1)) / 10, np.full((50, 90), 0.01)], np.tile([1.0, -1.0], 50)
    data = pl.DataFrame({"x": shares @ shocks, "y": np.random.default_rng(0).normal(size=50)})
    found = shift_share_iv(data, "y", "x", shares=shares, shocks=shocks)
    assert (found.effective_clusters, found.identifying_shocks) == pytest.approx((100, 9), rel=tolerance)
    assert "Few shocks identify the estimate" in found.warnings[0]


def test_many_shocks_raise_no_alarm():
    assert shift_share_iv(**drawn(design=Design(2000, 200))).warnings == ()


@pytest.mark.parametrize("known", [False, True])
def test_dense_shares_pandas_and_units_change_nothing(known):
    given = drawn() if known else drawn(shocks=None)
    assert error(given, shares=given["shares"].toarray(), data=given["data"].to_pandas()) == pytest.approx(error(given))
    assert error(given, shares=sparse.coo_matrix(given["shares"])) == pytest.approx(error(given))
    rescaled = given["data"].with_columns(pl.col("y", "x") * 1e-9, pl.col("control") * 1e12, w=7)
    assert error(given, data=rescaled, weights="w") == pytest.approx(error(given))


def test_a_weight_of_two_is_the_row_twice():
    given, times = drawn(shocks=None), 1 + np.arange(300) % 2
    rows = np.repeat(np.arange(300), times)
    weighted = error(given, data=given["data"].with_columns(w=times), weights="w")
    assert weighted == pytest.approx(error(given, data=given["data"][rows], shares=given["shares"][rows]))


def test_absorbed_effects_equal_dummies_and_pyfixest():
    given = drawn(shocks=None)
    data = given["data"].with_columns(kind=pl.Series(np.random.default_rng(1).choice(list("abc"), 300)))
    dummies = data.select("region", "kind").to_dummies()
    absorbed = shift_share_iv(**given | {"data": data, "absorb": ["region", "kind"]})
    spelt = error(given, data=data.hstack(dummies), controls=["control", *dummies.columns])
    assert absorbed.std_errors["x"] == pytest.approx(spelt)
    peer = fixed_effects(data, "y", ["x"], ["region", "kind"], controls=["control"], instruments={"x": "z"})
    assert absorbed.params["x"] == pytest.approx(peer.params["x"])


def test_rows_left_out_are_counted_and_take_their_shares_with_them():
    given, row = drawn(shocks=None), pl.int_range(300)
    data = given["data"].with_columns(y=pl.when(row > 1).then("y"), w=row != 2)
    found = shift_share_iv(**given | {"data": data, "weights": "w"})
    assert (found.nobs, found.dropped["missing values"], found.dropped["zero weight"]) == (297, 2, 1)
    assert found.std_errors["x"] == pytest.approx(error(given, data=data[3:], shares=given["shares"][3:]))


def test_the_shock_level_regression_and_the_rotemberg_weights_give_the_estimate():
    found = shift_share_iv(**drawn())
    s, g, y, x, weight, own = found.sectors["exposure", "residual_shock", "y", "x", "rotemberg_weight", "estimate"]
    assert [(s * g * y).sum() / (s * g * x).sum(), (weight * own).sum()] == pytest.approx([found.params["x"]] * 2)
    assert shift_share_iv(**drawn(shocks=None)).sectors["shock"].to_numpy() == pytest.approx(drawn()["shocks"])


def test_null_imposed_intervals_end_where_the_test_rejects():
    shapes = set()
    for seed in range(12):
        found = shift_share_iv(**drawn(seed, Design(300, 60, strength=0.15)))
        pieces = found.null_imposed_interval(0.9)
        ends = [end for piece in pieces for end in piece if np.isfinite(end)]
        assert [found.null_imposed_test(end).pvalue for end in ends] == pytest.approx([0.1] * len(ends))
        assert any(low < found.params["x"] < high for low, high in pieces)
        assert ("is weak" in found.summary) == (found.first_stage_f < 10)
        shapes.add((len(pieces), len(ends)))
    assert shapes == {(1, 2), (2, 2)}  # an interval, and two rays


@pytest.mark.parametrize("direct", [2000, 0])
def test_a_sector_split_in_two_or_an_empty_one_changes_nothing(direct, monkeypatch):
    given = drawn(shocks=None, sector_clusters=None)
    whole, shares = error(given), given["shares"].toarray()
    monkeypatch.setattr(recovery, "DIRECT", direct)
    found = shift_share_iv(**given | {"shares": sparse.csc_array(np.c_[0.3 * shares, 0.7 * shares, np.zeros(300)])})
    assert found.std_errors["x"] == pytest.approx(whole)
    (warning,) = found.warnings
    assert "collinear: 60 sectors" in warning


@pytest.mark.parametrize("direct", [2000, 0])
def test_with_more_sectors_than_rows_errors_are_near_those_of_the_known_shocks(direct, monkeypatch):
    monkeypatch.setattr(recovery, "DIRECT", direct)
    ratios = []
    for seed in range(8):
        given = drawn(seed, Design(100, 300, held=20))
        found = shift_share_iv(**given | {"shocks": None})
        assert "combinations of others" in found.summary
        ratios.append(found.std_errors["x"] / error(given))
    assert np.mean(ratios) == pytest.approx(1, abs=0.2)


def test_a_regression_on_the_shares_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(recovery, "DIRECT", 0)
    monkeypatch.setattr(recovery, "ITERATIONS", 2)
    with pytest.raises(EstimationError, match="did not converge"):
        error(drawn(shocks=None))


def test_sparse_shares_stay_sparse():
    """Dense, they would take 640 MB, and their cross-products 128 MB."""
    given = drawn(design=Design(20_000, 4_000))
    error(given)  # imports
    tracemalloc.start()
    errors = error(given), error(given, shocks=None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6
    assert errors[0] == pytest.approx(errors[1], rel=0.02)


def test_shares_out_of_order_are_noticed():
    given = drawn(shares=drawn()["shares"][::-1])
    assert "is not a sum of shocks" in shift_share_iv(**given | {"shocks": None}).summary
    with pytest.raises(EstimationError, match="z is not `shares` times `shocks`"):
        error(given)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sector_clusters": ["all"] * 60}, "one sector or cluster only"),
        ({"sector_clusters": ["all"] * 60, "shocks": None}, "one sector or cluster only"),
        ({"shares": np.ones((300, 60)), "shocks": None}, "one sector or cluster only"),
        ({"sector_clusters": [1, 2]}, "a label for each of the 60"),
        ({"sector_clusters": [None] * 60}, "missing labels"),
        ({"shares": np.ones((60, 300))}, "a row for each of the data's 300"),
        ({"shares": np.full((300, 60), np.nan)}, "missing or infinite"),
        ({"shares": np.zeros((300, 60))}, "0 in every usable row"),
        ({"shocks": np.ones(59)}, "a row for each of the 60"),
        ({"shocks": np.full(60, np.nan)}, "missing or infinite"),
        ({"shock_controls": np.eye(60)}, "z does not vary"),
        ({"controls": ["z"]}, "z does not vary"),
        ({"y": "x"}, "exactly"),
        ({"weights": "control"}, "negative weights"),
        ({"instrument": "other"}, "no column other"),
    ],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises(EstimationError, match=words):
        error(drawn(), **changes)
