import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.datasets import grunfeld

from tests.references.public_data import reference
from tests.support import REAL, needs_real_files
from tradewake.analysis.estimators import EstimationError, fixed_effects, two_stage


def economy(seed, rows=600, strength=1.0, groups=40):
    """x has the coefficient 2, and shares a shock with y."""
    rng = np.random.default_rng(seed)
    data = pd.DataFrame(rng.standard_normal((rows, 6)), columns=["z", "z2", "z3", "c", "u", "v"])
    data = data.assign(g=rng.integers(groups, size=rows), h=rng.integers(25, size=rows), w=rng.uniform(0.5, 2, rows))
    data["u"] += rng.standard_normal(groups)[data["g"]]
    data["x"] = strength * (data["z"] + data["z2"] / 2) + data["u"] + data["v"]
    data["x2"] = data["z3"] - data["z2"] + data["v"]
    return data.assign(y=2 * data["x"] + data["c"] - 2 * data["u"], t=rng.integers(2000, 2010, rows))


@needs_real_files
@pytest.mark.parametrize("weights", ["weights", None])
def test_it_matches_stata_on_the_china_shock(weights):
    published = reference("adh_2sls")["published"]
    published = published if weights else published["unweighted"]
    data = pd.read_csv(REAL / "estimators/shiftsharese/ADH_reg.csv")
    controls = ["t2", "l_shind_manuf_cbp", "l_sh_popedu_c", "l_sh_popfborn", "l_sh_empl_f", "l_sh_routine33"]
    shared = {"controls": [*controls, "l_task_outsource"], "absorb": "division", "weights": weights}
    for name, options in {"iid": {"robust": False}, "robust": {}, "cluster": {"clusters": "statefip"}}.items():
        found = two_stage(data, "d_sh_empl_mfg", "shock", "IV", small_sample=False, **shared, **options)
        assert found.params["shock"] == pytest.approx(published["beta"], abs=5e-8)
        assert found.std_errors["shock"] == pytest.approx(published[f"se_{name}"], abs=5e-9)


@needs_real_files
@pytest.mark.parametrize("estimator", [two_stage, fixed_effects])
def test_it_matches_fixest(estimator):
    published, trade = reference("fixest_trade")["published"], pd.read_csv(REAL / "estimators/fixest/trade.csv")
    trade[["y", "x"]] = np.log(trade[["Euros", "dist_km"]])
    design = {"absorb": ["Destination", "Origin", "Product", "Year"], "clusters": ["Destination", "Origin"]}
    found = estimator(trade, "y", ["x"], **design)
    assert (found.nobs, round(found.params["x"], 5)) == (published["n"], published["beta"])
    assert round(found.std_errors["x"], 6) == published["se"]
    assert found.pvalues["x"] == pytest.approx(published["p"], abs=5e-14)
    if estimator is two_stage:
        assert round(found.within_r_squared, 6) == published["within_r2"]
        raw = two_stage(trade, "y", "x", small_sample=False, **design)
        assert round(raw.std_errors["x"], 6) == published["se_no_small_sample"]


@pytest.mark.parametrize("estimator", [two_stage, fixed_effects])
def test_it_matches_stata_and_fixest_on_grunfelds_ten_firms(estimator):
    published, firms = (
        reference("grunfeld_se")["published"],
        grunfeld.load_pandas().data.query("firm != 'American Steel'"),
    )
    for clusters, name in ((["firm"], "se_cluster_firm_stata_and_fixest"), (["firm", "year"], "se_twoway_fixest")):
        found = estimator(firms, "invest", ["capital"], absorb=["firm", "year"], clusters=clusters)
        assert found.std_errors["capital"] == pytest.approx(published[name], abs=5e-9 if len(clusters) == 1 else 5e-8)


@pytest.mark.parametrize(("absorb", "clusters"), [([], []), (["h"], ["g"]), (["g", "h"], ["g", "h"]), (["h"], [])])
def test_every_stage_equals_fixed_effects(absorb, clusters):
    data = economy(0)
    ours = two_stage(data, "y", "x", "z", controls="c", absorb=absorb, clusters=clusters, weights="w")
    shared = {"absorb": absorb, "clusters": clusters, "controls": ["c"], "weights": "w"}
    for found, peer in [
        (ours, fixed_effects(data, "y", ["x"], instruments={"x": "z"}, **shared)),
        (ours.least_squares, fixed_effects(data, "y", ["x"], **shared)),
        (ours.first_stage["x"], fixed_effects(data, "x", ["z"], **shared)),
        (ours.reduced_form, fixed_effects(data, "y", ["z"], **shared)),
    ]:
        assert found.params.to_dict() == pytest.approx(peer.params.to_dict(), rel=1e-10)
        assert found.std_errors.to_dict() == pytest.approx(peer.std_errors.to_dict(), rel=1e-10)
        assert found.df == peer.df
    first = ours.first_stage["x"]
    assert [ours.first_stage_f["x"], ours.effective_f] == pytest.approx(
        [(first.params / first.std_errors)["z"] ** 2] * 2
    )


def test_several_terms_instruments_and_trends_equal_the_textbook_with_dummies():
    data = economy(1)
    found = two_stage(data, "y", ["x", "x2"], ["z", "z2", "z3"], controls="c", trends={"h": "t"}, small_sample=False)
    dummies = pd.get_dummies(data["h"]).to_numpy(float)
    exogenous = np.c_[data["c"], dummies, dummies * (data[["t"]].to_numpy() - 2005)]
    x, z, y = np.c_[data[["x", "x2"]], exogenous], np.c_[data[["z", "z2", "z3"]], exogenous], data["y"].to_numpy()
    fitted = z @ np.linalg.lstsq(z, x)[0]
    bread = np.linalg.inv(fitted.T @ fitted)
    beta = bread @ fitted.T @ y
    error = y - x @ beta
    cov = bread @ (fitted.T * error**2) @ fitted @ bread
    assert list(found.params) == pytest.approx(beta[:3])
    assert found.cov.to_numpy() == pytest.approx(cov[:3, :3])
    assert found.sum_of("x", "x2").std_errors.iloc[0] == pytest.approx(np.sqrt(cov[:2, :2].sum()))
    assert found.sargan.stat == pytest.approx(len(y) * (error @ z @ np.linalg.lstsq(z, error)[0]) / (error @ error))
    weight = np.linalg.inv((z.T * error**2) @ z)
    moments = z.T @ (y - x @ np.linalg.solve(x.T @ z @ weight @ z.T @ x, x.T @ z @ weight @ z.T @ y))
    assert (found.hansen.stat, found.hansen.df) == (pytest.approx(moments @ weight @ moments), 1)


def test_conditional_f_sees_two_terms_that_the_instruments_cannot_tell_apart():
    data = economy(2).assign(twin=lambda d: d["x"] + np.random.default_rng(0).standard_normal(len(d)))
    found = two_stage(data, "y", ["x", "twin"], ["z", "z2"])
    assert all((first.params / first.std_errors)["z"] > 8 for first in found.first_stage.values())
    assert (found.first_stage_f < 10).all()
    assert "weak for twin" in found.summary


@pytest.mark.parametrize("instruments", [["z"], ["z", "z2", "z3"]])
@pytest.mark.parametrize("unit", [1, 1e9])
def test_anderson_rubin_ends_are_where_the_reduced_form_just_rejects(instruments, unit):
    data = economy(3).assign(y=lambda d: d["y"] * unit)
    ((low, high),) = two_stage(data, "y", "x", instruments, controls="c", clusters="g").anderson_rubin(0.9)
    for end in (low, high):
        rest = fixed_effects(
            data.assign(y=data["y"] - end * data["x"]), "y", instruments, clusters=["g"], controls=["c"]
        )
        slopes = rest.params[instruments]
        wald = slopes @ np.linalg.solve(rest.cov.loc[instruments, instruments], slopes)
        assert stats.f.sf(wald / len(instruments), len(instruments), 39) == pytest.approx(0.1)


@pytest.mark.slow
def test_anderson_rubin_holds_with_a_useless_instrument_and_the_usual_interval_does_not():
    """200 draws: three standard errors of a share of 95% are 4.6 points."""
    fits = [two_stage(economy(seed, 150, strength=0.02), "y", "x", ["z", "z2"]) for seed in range(200)]
    sets = [found.anderson_rubin() for found in fits]
    covered = [any(low <= 2 <= high for low, high in pieces) for pieces in sets]
    assert covered == [found.anderson_rubin_pvalue(2) >= 0.05 for found in fits]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.046)
    assert np.mean([abs(found.params["x"] - 2) < 1.96 * found.std_errors["x"] for found in fits]) < 0.85
    assert {len(pieces) for pieces in sets} >= {1, 2}
    assert all("weak" in found.warnings[0] for found in fits)


def test_an_invalid_instrument_is_rejected():
    found = two_stage(economy(4).assign(y=lambda d: d["y"] + 3 * d["z2"]), "y", "x", ["z", "z2"], clusters="g")
    assert max(found.sargan.pvalue, found.hansen.pvalue) < 0.001
    assert found.anderson_rubin() == []


def test_what_is_left_out_is_counted_and_named():
    data = economy(5).assign(level=lambda d: d["h"] * 0.1, double=lambda d: 2 * d["z"])
    data.loc[0, "z"], data.loc[1, "h"], data.loc[2, "w"] = np.inf, 99, 0
    found = two_stage(data, "y", "x", ["z", "double"], controls="level", absorb="h", weights="w")
    assert found.dropped == {"missing values": 1, "alone in an effect": 1, "no weight": 1}
    assert (found.partialled.index[0], found.nobs) == (3, 597)
    assert "level, double" in found.summary
    assert found.sargan.reason


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": ["x", "x2"]}, "at least one for each"),
        ({"controls": "z"}, "two roles"),
        ({"instruments": "one"}, "Too few instruments"),
        ({"instruments": "h", "absorb": "h"}, "Too few instruments"),
        ({"x": "one"}, "one does not vary"),
        ({"clusters": "one"}, "too few for clustered"),
        ({"clusters": ["g", "h", "t"]}, "at most two"),
        ({"absorb": "u"}, "too few"),
        ({"weights": "u"}, "negative"),
        ({"controls": "absent"}, "no column absent"),
    ],
)
def test_what_cannot_be_estimated_says_why(arguments, message):
    with pytest.raises(EstimationError, match=message):
        two_stage(economy(6).assign(one=0.1), **{"y": "y", "x": "x", "instruments": "z"} | arguments)
