"""`two_stage` beside linearmodels on the raw rows, with every dummy spelled out."""

import numpy as np
import pandas as pd
import pytest
from linearmodels import iv

from tests.support import ROOT
from tradewake.analysis.estimators import EstimationError, two_stage

PANEL = pd.read_csv(ROOT / "tests/references/made_up_panel.csv").assign(constant=1.0)
INSTRUMENTS = ["z", "z2", "z3"]
KINDS = {
    "unadjusted": ({"robust": False}, {}),
    "robust": ({}, {}),
    "clustered": ({"clusters": "firm"}, {"clusters": PANEL["firm"]}),
}


def both(method, kind, x=("x",), absorb=(), weights=None, **options):
    """Without small-sample corrections, which is linearmodels' default."""
    ours, theirs = KINDS[kind]
    dummies = [pd.get_dummies(PANEL[name], prefix=name, drop_first=True, dtype=float) for name in absorb]
    given = PANEL["y"], pd.concat([PANEL[["constant", "c"]], *dummies], axis=1), PANEL[list(x)], PANEL[INSTRUMENTS]
    model = {"2sls": iv.IV2SLS, "liml": iv.IVLIML, "gmm": iv.IVGMM}[method]
    if model is iv.IVGMM and kind == "unadjusted" and weights:
        model = iv.IV2SLS  # which is the same estimator, but linearmodels' GMM would demean the weighted residuals
    more = {"weight_type": kind, **theirs} if model is iv.IVGMM else {}
    peer = model(*given, weights=weights and PANEL[weights], **more).fit(cov_type=kind, **theirs)
    design = {"controls": "c", "absorb": absorb, "weights": weights, "small_sample": False, "method": method}
    return two_stage(PANEL.drop(columns="constant"), "y", x, INSTRUMENTS, **design | ours | options), peer


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["2sls", "liml", "gmm"])
@pytest.mark.parametrize(("x", "weights"), [(["x"], None), (["x", "x2"], "w")])
def test_estimates_covariances_and_residuals(method, kind, x, weights):
    ours, theirs = both(method, kind, x, weights=weights)
    terms = list(ours.params.index)
    assert list(ours.params) == pytest.approx(list(theirs.params[terms]), rel=1e-9)
    assert ours.cov.to_numpy() == pytest.approx(theirs.cov.loc[terms, terms].to_numpy(), rel=1e-8)
    assert ours.residuals == pytest.approx(theirs.resids.to_numpy(), abs=1e-9)
    assert ours.kappa == pytest.approx(theirs.kappa if method == "liml" else np.nan, nan_ok=True)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["2sls", "liml", "gmm"])
def test_absorbing_fixed_effects_equals_their_dummies(method, kind):
    ours, theirs = both(method, kind, absorb=["sector", "year"])
    assert ours.params["x"] == pytest.approx(theirs.params["x"], rel=1e-9)
    if method != "gmm":  # with dummies, GMM would move the fixed effects too, and so the residuals
        assert ours.std_errors["x"] == pytest.approx(theirs.std_errors["x"], rel=1e-8)


@pytest.mark.parametrize("kind", KINDS)
def test_the_diagnostics(kind):
    ours, theirs = both("2sls", kind, absorb=["year"])
    first = theirs.first_stage.individual["x"]
    slopes = first.params[INSTRUMENTS]
    wald = slopes @ np.linalg.solve(first.cov.loc[INSTRUMENTS, INSTRUMENTS], slopes)
    assert list(ours.first_stage["x"].params[INSTRUMENTS]) == pytest.approx(list(slopes))
    assert ours.first_stage_f["x"] == pytest.approx(wald / 3)
    assert (ours.sargan.stat, ours.sargan.df) == (pytest.approx(theirs.sargan.stat), theirs.sargan.df)
    assert ours.hansen.stat == pytest.approx(both("gmm", kind, absorb=["year"])[1].j_stat.stat)
    assert ours.robust_wu_hausman.stat == pytest.approx(theirs.wooldridge_regression.stat)
    test = theirs.wu_hausman()
    assert (ours.wu_hausman.stat, ours.wu_hausman.df_denom) == (pytest.approx(test.stat), test.df_denom)
    assert ours.wu_hausman.pvalue == pytest.approx(test.pval, abs=1e-12)

    reduced = iv.IV2SLS(PANEL["y"] - 2.3 * PANEL["x"], first.model.exog.pandas, None, None)
    reduced = reduced.fit(cov_type=kind, **KINDS[kind][1])
    restriction = np.eye(len(reduced.params))[reduced.params.index.get_indexer(INSTRUMENTS)]
    assert ours.anderson_rubin_pvalue(2.3) == pytest.approx(reduced.wald_test(restriction).pval)


@pytest.mark.parametrize("method", ["liml", "gmm"])
def test_with_one_instrument_every_method_is_2sls(method):
    design = {"controls": "c", "absorb": ["firm", "year"], "clusters": ["firm", "year"]}
    found, plain = (two_stage(PANEL, "y", "x", "z", method=name, **design) for name in (method, "2sls"))
    assert list(found.params) == pytest.approx(list(plain.params))
    assert list(found.std_errors) == pytest.approx(list(plain.std_errors))


def test_liml_is_less_biased_than_2sls_with_many_weak_instruments():
    def estimates(seed):
        rng = np.random.default_rng(seed)
        data = pd.DataFrame(rng.normal(size=(300, 30))).add_prefix("z")
        names, (u, v) = list(data.columns), rng.normal(size=(2, 300))
        data = data.assign(x=0.08 * data.sum(axis=1) + u + 0.5 * v).eval("y = x + @u")
        return [two_stage(data, "y", "x", names, method=name).params["x"] for name in ("2sls", "liml")]

    by_2sls, by_liml = np.median([estimates(seed) for seed in range(25)], axis=0)
    assert by_2sls > 1.2 and abs(by_liml - 1) < 0.1


@pytest.mark.slow
def test_with_clusters_only_the_robust_wu_hausman_test_holds_its_size():
    """200 draws: three standard errors of a share of 5% are 4.6 points."""

    def rejects(seed):
        rng, group = np.random.default_rng(seed), np.arange(400) // 8
        z, v, u = rng.normal(size=(3, 50))[:, group] + rng.normal(0, 0.5, (3, 400))
        found = two_stage(pd.DataFrame({"y": z + v + u, "x": z + v, "z": z, "g": group}), "y", "x", "z", clusters="g")
        return found.wu_hausman.pvalue < 0.05, found.robust_wu_hausman.pvalue < 0.05

    plain, robust = np.mean([rejects(seed) for seed in range(200)], axis=0)
    assert plain > 0.2 and robust == pytest.approx(0.05, abs=0.046)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "gmm", "clusters": "few"}, "the clusters are too few"),
        ({"method": "liml", "y": "exact"}, "fit exact exactly"),
        ({"method": "liml", "instruments": []}, "need instruments"),
        ({"method": "ppml"}, "method must be"),
    ],
)
def test_what_a_method_cannot_estimate_says_why(options, message):
    data = PANEL.assign(few=PANEL["firm"] % 4, exact=2 * PANEL["x"])
    with pytest.raises(EstimationError, match=message):
        two_stage(data, **{"y": "y", "x": "x", "instruments": INSTRUMENTS} | options)


def test_a_term_that_its_instruments_fit_exactly_has_no_wu_hausman_test():
    found = two_stage(PANEL.assign(x=PANEL["z"] + PANEL["z2"]), "y", "x", INSTRUMENTS)
    assert found.wu_hausman.reason and found.robust_wu_hausman.reason
    assert found.params["x"] == pytest.approx(found.least_squares.params["x"])
