import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.references.public_data import reference
from tests.support import REAL, needs_real_files
from tradewake.analysis.estimators.bacon import bacon, cutoff
from tradewake.analysis.estimators.results import EstimationError

ABC = ["a", "b", "c"]
pytestmark = pytest.mark.filterwarnings("error")


def normal(seed, rows=500):
    mixing = np.array([[1, 0.9, 0], [0, 0.4, 0.5], [0, 0, 1]])
    return pd.DataFrame(np.random.default_rng(seed).standard_normal((rows, 3)) @ mixing, columns=ABC)


@needs_real_files
@pytest.mark.parametrize("name", ["hbk", "bushfire", "philips"])
@pytest.mark.parametrize(("start", "version"), [("median", "V2"), ("mahalanobis", "Mahalanobis")])
def test_it_flags_the_rows_that_robustx_does(name, start, version):
    expected = reference("bacon")["computed"][f"bacon_{name}_{version}"]
    data = pd.read_csv(REAL / f"estimators/bacon/{name}.csv").drop(columns="Y", errors="ignore")
    for rows in (data, data.sample(frac=1, random_state=0)):
        flagged = bacon(rows, list(data), start=start)
        assert sorted(rows.index[flagged] + 1) == expected["outliers"]
    assert cutoff(*data.shape, (~flagged).sum(), 0.05) == pytest.approx(expected["limit"], rel=1e-10)


def test_a_cluster_that_masks_itself_is_found():
    data = normal(0, 2000)
    data.loc[:399] += [6, -6, 0]
    classical = np.einsum("ij,jk,ik->i", data - data.mean(), np.linalg.inv(data.cov()), data - data.mean())
    assert classical[:400].max() < stats.chi2.isf(0.05 / 2000, 3)
    flagged = bacon(pl.from_pandas(data), ABC)
    assert flagged.dtype == bool
    assert list(np.flatnonzero(flagged)) == list(range(400))


def test_alpha_is_the_chance_of_any_false_alarm():
    alarms = sum(bacon(normal(seed, 2000), ABC, alpha=0.2).any() for seed in range(100))
    low, high = stats.binom.interval(0.99, 100, 1 - np.exp(-0.2))
    assert low <= alarms <= high


@pytest.mark.parametrize("alpha", [0.15, 0.30])
def test_statas_rule_sets_the_distance_against_the_undivided_quantile(alpha):
    values = np.random.default_rng(0).standard_t(3, (3000, 3))
    kept = np.zeros(3000, dtype=bool)
    kept[np.argsort(np.linalg.norm(values - np.median(values, axis=0), axis=1))[:12]] = True
    for _ in range(50):
        gaps = values - values[kept].mean(axis=0)
        distances = np.sqrt(np.sum(gaps @ np.linalg.inv(np.cov(values[kept].T)) * gaps, axis=1))
        correction = 1 + 4 / 2997 + 1 / (3000 - 1502 - 3) + max(0, (1502 - kept.sum()) / (1502 + kept.sum()))
        kept |= distances < correction * stats.chi2.ppf(1 - alpha, 3)
    assert 0 < (~kept).sum() < 600
    assert np.array_equal(bacon(pd.DataFrame(values, columns=ABC), ABC, alpha, rule="stata"), ~kept)


def test_rows_with_missing_values_are_counted_and_not_flagged():
    data = normal(1)
    data.loc[[0, 1, 7], "a"] = 50
    data.loc[[0, 1, 2], "b"] = [np.nan, np.inf, np.nan]
    with pytest.warns(UserWarning, match="3 of 500 rows"):
        assert list(np.flatnonzero(bacon(data, ABC))) == [7]


@pytest.mark.parametrize("rule", ["billor", "stata"])
@pytest.mark.parametrize(
    "coarsen",
    [
        lambda data: data.round(),
        lambda data: data.assign(c=data["c"].round()),
        lambda data: data.assign(c=(data["c"] > 0.6) * 100.0),
        lambda data: data.assign(c=data["c"].clip(lower=0.2) // 0.5 > 0),
    ],
)
def test_ties_at_the_median_do_not_make_outliers_of_the_rest(coarsen, rule):
    data = coarsen(normal(2, 5000))
    data.loc[:49, "a"] += 40
    flagged = bacon(data, ABC, rule=rule)
    assert flagged[:50].all()
    assert flagged[50:].sum() <= 2


def test_a_rare_value_of_a_dummy_is_flagged_with_a_warning():
    data = normal(3).assign(c=np.arange(500) < 4)
    with pytest.warns(UserWarning, match="constant or collinear in c, .* 4 in all"):
        assert list(np.flatnonzero(bacon(data, ABC))) == [0, 1, 2, 3]


def test_one_absurd_row_does_not_look_like_collinearity():
    data = normal(4)
    data.loc[9] = 1e15
    assert list(np.flatnonzero(bacon(data, ABC))) == [9]


def test_flagging_most_rows_warns():
    with pytest.warns(UserWarning, match="too many to be outliers"):
        assert bacon(normal(5), ["a"], 0.5, rule="stata").mean() > 0.5


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(20, 200), st.integers(0, 3), st.sampled_from([2.0**-40, 1.0, 2.0**40]))
def test_the_order_of_rows_and_a_common_unit_do_not_matter(seed, rows, digits, unit):
    data = pd.DataFrame(np.random.default_rng(seed).standard_t(2, (rows, 3)).round(digits), columns=ABC)
    shuffled = data.sample(frac=1, random_state=seed) * unit
    assert np.array_equal(bacon(shuffled, ABC), bacon(data, ABC)[shuffled.index])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (normal(0, 10), {}, "10 complete rows are too few"),
        (normal(0).assign(a=np.nan), {}, "0 complete rows"),
        (normal(0).assign(c=lambda d: 3 * d["a"] + 1), {}, "a, c are collinear"),
        (normal(0).assign(c=lambda d: d["a"] - d["b"] + 10).astype("float32"), {}, "a, b, c are collinear"),
        (normal(0).assign(b=0.1), {}, "no variation in b"),
        (normal(0).assign(b="x"), {}, "must hold numbers"),
        (normal(0), {"columns": ["a", "z"]}, "no column z"),
        (normal(0), {"columns": ["a", "a"]}, "each once"),
        (normal(0), {"columns": "abc"}, "no column abc"),
        (normal(0), {"alpha": 30}, "between 0 and 1"),
        (normal(0), {"rule": "Stata"}, "rule must be"),
    ],
)
def test_what_cannot_be_judged_says_why(data, options, message):
    with pytest.raises(EstimationError, match=message):
        bacon(data, **{"columns": ABC, **options})
