import numpy as np
import pandas as pd
import pyfixest
import pytest

from tradewake.analysis.estimators import EstimationError, fixed_effects, two_stage

BOTH = ["firm", "year"]


def panel(seed, firms=30, years=6):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame([(f"f{i}", t) for i in range(firms) for t in range(years)], columns=BOTH)
    data[["a", "b c", "noise"]] = rng.standard_normal((len(data), 3))
    data["y"] = 2 * data["a"] - data["b c"] + data["year"] + data["noise"]
    return data


def by_dummies(data):
    """Coefficients, and sandwiches by firm, by year and by both, from the textbook formulas."""
    x = np.c_[data[["a", "b c"]], pd.get_dummies(data["firm"]), pd.get_dummies(data["year"], drop_first=True)].astype(
        float
    )
    bread = np.linalg.inv(x.T @ x)
    beta = bread @ x.T @ data["y"]
    scores = pd.DataFrame(x * (data["y"].to_numpy() - x @ beta)[:, None], index=data.index)
    sums = [scores.groupby([data[name] for name in names]).sum().to_numpy() for names in (["firm"], ["year"], BOTH)]
    return beta[:2], [np.diag(bread @ total.T @ total @ bread)[:2] for total in sums]


def test_it_equals_least_squares_with_dummies():
    data = panel(0, years=25).sample(frac=0.8, random_state=0)
    results = fixed_effects(data, "y", ["a", "b c"], BOTH, BOTH)
    beta, (by_firm, by_year, by_both) = by_dummies(data)
    correction = 25 / 24 * (len(data) - 1) / (len(data) - 3)  # fixest's: effects nested in a cluster count as one
    assert results.params.to_dict() == pytest.approx({"a": beta[0], "b c": beta[1]}, abs=1e-6)
    assert list(results.std_errors) == pytest.approx(np.sqrt(correction * (by_firm + by_year - by_both)), rel=1e-5)
    assert results.conf_int()["upper"]["a"] == pytest.approx(
        beta[0] + 2.0639 * results.std_errors["a"], abs=1e-5
    )  # t(24)
    assert results.warnings == ()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("instruments", "weights"), [(None, None), ({"a": "z"}, "w")])
@pytest.mark.parametrize("absorb", [[], ["firm"], ["region"], BOTH])
@pytest.mark.parametrize("clusters", [[], ["firm"], ["region"], BOTH, ["region", "year"]])
def test_it_equals_pyfixest(clusters, absorb, instruments, weights):
    """Firms are nested in regions, so that effects and clusters nest in every way."""
    data = panel(3, firms=60, years=25).sample(frac=0.7, random_state=0).rename(columns={"b c": "b"})
    rng = np.random.default_rng(0)
    data = data.assign(region=data["firm"].str[-1], w=rng.uniform(0.1, 3, len(data)))
    data["z"] = data["a"] + rng.standard_normal(len(data))
    ours = fixed_effects(data, "y", ["a", "b"], absorb, clusters, instruments=instruments, weights=weights)
    formula = " | ".join(
        filter(None, ["y ~ b" if instruments else "y ~ a + b", " + ".join(absorb), instruments and "a ~ z"])
    )
    errors = {"CRV1": "+".join(clusters)} if clusters else "HC1"
    theirs = pyfixest.feols(formula, data, vcov=errors, weights=weights).tidy().rename({"Intercept": "constant"})
    close = 1e-6 if len(absorb) > 1 else 1e-9  # two effects are absorbed by iteration, which stops at 1e-6
    assert ours.params.to_dict() == pytest.approx(theirs["Estimate"].to_dict(), rel=close)
    known = theirs.dropna()  # pyfixest has no error where the two-way variance is negative
    assert any("not positive" in warning for warning in ours.warnings) == bool({"a", "b"} - set(known.index))
    assert list(ours.std_errors[known.index]) == pytest.approx(list(known["Std. Error"]), rel=close)
    assert list(ours.conf_int()["upper"][known.index]) == pytest.approx(list(known["97.5%"]), rel=close)


def test_a_repeated_term_is_left_out_however_large_its_squares():
    for seed in range(10):
        data = panel(seed).assign(a=lambda d: d["a"] * 1e4, again=lambda d: d["a"] / 3)
        assert list(fixed_effects(data, "y", ["a", "again"], BOTH).params.index) == ["a"]


@pytest.mark.parametrize("constant", ["a", "noise"])
def test_an_instrument_and_its_term_must_vary(constant):
    with pytest.raises(EstimationError, match="does not vary"):
        fixed_effects(panel(0).assign(**{constant: 1.0}), "y", ["a", "b c"], BOTH, instruments={"a": "noise"})


def test_a_negative_variance_gives_way_to_the_larger_one_way_variance():
    repaired = 0
    for seed in range(30):
        data = panel(seed, firms=5, years=4)
        _, (by_firm, by_year, by_both) = by_dummies(data)
        results = fixed_effects(data, "y", ["a", "b c"], BOTH, BOTH)
        negative = by_firm + by_year - by_both <= 0
        assert (results.std_errors > 0).all()
        assert any("not positive" in warning for warning in results.warnings) == negative.any()
        ratio = (results.std_errors**2 / np.maximum(by_firm * 5 / 4, by_year * 4 / 3))[negative]
        assert ratio.between(1, 19 / 12).all()  # the correction for parameters, (n - 1)/(n - k)
        one_way = np.maximum(*(fixed_effects(data, "y", ["a", "b c"], BOTH, name).std_errors for name in BOTH))
        for found in (results, two_stage(data, "y", ["a", "b c"], absorb=BOTH, clusters=BOTH)):
            assert list(found.std_errors[negative]) == pytest.approx(list(one_way[negative]))
        repaired += negative.any()
    assert repaired


def test_what_is_left_out_is_counted_and_named():
    data = panel(1).assign(zero=0.0, trend=lambda d: d["year"] * 2.0)
    data.loc[:4, "y"] = [np.nan, np.inf, np.nan, np.nan, np.nan]
    results = fixed_effects(data, "y", ["zero", "a", "trend"], BOTH, BOTH)
    assert (list(results.params.index), results.nobs) == (["a"], 174)
    assert results.dropped == {"missing values": 5, "alone in an effect": 1}
    assert "zero, trend" in results.summary
    assert "only 6 clusters of year" in results.summary


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (panel(0, years=2), "too few"),
        (panel(0, years=1), "too few"),
        (panel(0).assign(a=1.0), "cannot be estimated"),
        (panel(0).assign(a="x"), "must hold numbers"),
        (panel(0).drop(columns="a"), "no column a"),
    ],
)
def test_what_cannot_be_estimated_says_why(data, message):
    with pytest.raises(EstimationError, match=message):
        fixed_effects(data, "y", ["a"], BOTH, BOTH)


@pytest.mark.parametrize("scale", [1, 1e-12, 1e9])
def test_a_weight_counts_a_row_so_many_times(scale):
    data = panel(2, years=25)
    data["times"] = np.random.default_rng(0).integers(0, 4, len(data))
    repeated = fixed_effects(data.loc[data.index.repeat(data["times"])], "y", ["a", "b c"], BOTH, ["firm"])
    weighted = fixed_effects(data.assign(w=data["times"] * scale), "y", ["a", "b c"], BOTH, ["firm"], weights="w")
    assert list(weighted.params) == pytest.approx(list(repeated.params), abs=1e-6)
    assert weighted.r_squared == pytest.approx(repeated.r_squared)
    # Clustered errors differ only by (n - 1)/(n - k), with two terms and 25 years in k.
    raw = [list(fit.std_errors**2 * (fit.nobs - 27) / (fit.nobs - 1)) for fit in (weighted, repeated)]
    assert raw[0] == pytest.approx(raw[1], rel=1e-5)
    assert weighted.dropped["no weight"] == (data["times"] == 0).sum()
    with pytest.raises(EstimationError, match="must not be negative"):
        fixed_effects(data, "y", ["a"], weights="noise")
