from dataclasses import replace

import numpy as np
import pandas as pd
import polars as pl
import pytest

from tests.analysis.estimators.spillover_panels import CELL, PAIR, TWO, estimate, ragged, simulate, wide
from tradewake.analysis.estimators.regression.bootstrap import cluster_counts
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.spillovers import gmm, productivity_spillovers
from tradewake.simulator.productivity import (
    OWNERSHIP,
    SPILLOVERS,
    Planted,
)

pytestmark = pytest.mark.slow


def mentions(results, text):
    return any(text in warning for warning in results.warnings)


def assert_recovered(results, truth):
    """Within three errors, and the errors small enough for that to mean something."""
    errors = results.std_errors[list(truth)]
    assert (abs(results.params[list(truth)] - pd.Series(truth)) < 3 * errors).all()
    assert (errors < 0.12).all()


def assert_same_productivity(results, data):
    """Within industries: between them, a small error in an elasticity times the level of an input shifts it all."""
    miss = (data["productivity"] - results.productivity).to_pandas().groupby(data["industry"].to_numpy())
    assert miss.std().max() < 0.2 * data["productivity"].std()


def test_the_baseline_recovers_what_was_planted():
    data, elasticities = simulate(Planted(), list(SPILLOVERS), firms=20_000, cells=(12, 6), years=12)
    results = productivity_spillovers(
        data, list(SPILLOVERS), controls=list(OWNERSHIP), draws=30, underidentification=False
    )
    assert_recovered(results, {"persistence": 0.71, **SPILLOVERS, **OWNERSHIP})
    assert results.conf_int()["lower"]["up_ex"] > 0
    assert wide(results) == pytest.approx(elasticities, abs=0.015)
    assert list(results.mean_elasticities["estimate"][:3]) == pytest.approx(elasticities.mean(axis=0), abs=0.01)
    assert_same_productivity(results, data)
    assert results.hansen.pvalue > 0.05
    assert (results.warnings, results.failed_draws) == ((), 0)
    assert 4_000 < np.exp(data["y"].median()) < 10_000
    assert (np.exp(data["l"]) > 20).mean() > 0.85


def test_nothing_is_found_where_nothing_is_planted():
    assert_recovered(estimate(simulate(Planted([0, 0]))[0], draws=30), {"up_ex": 0, "down_im": 0})


@pytest.mark.parametrize("fixed", [False, True])
def test_an_interaction_is_recovered(fixed):
    data, _ = simulate(replace(PAIR, group_spillovers=[0.5, 0]), fixed_group=fixed)
    results = estimate(data, group="group", draws=30)
    assert_recovered(results, {"up_ex": 0.432, "down_im": -0.136, "group:up_ex": 0.5, "group:down_im": 0})
    assert ("group" in results.params) != fixed


def test_external_instruments_cure_a_proxy_that_anticipates_productivity():
    data, _ = simulate(Planted([0.432, -0.136, 1]), [*TWO, "news"], cells=(20, 5))
    data = data.with_columns(pl.col("up_ex") + pl.col("news"))
    assert estimate(data, draws=30).conf_int()["lower"]["up_ex"] > 0.432
    assert_recovered(estimate(data, instruments=["iv0", "iv1"], draws=30), {"up_ex": 0.432, "down_im": -0.136})


def test_the_underidentification_test_tells_strong_instruments_from_noise():
    data, _ = simulate(cells=(20, 5))
    # Changes say nothing of the lasting differences between cells, which would drown the signal.
    data = data.with_columns(pl.col(TWO) - pl.col(TWO).mean().over(CELL))
    noise = data.with_columns(pl.struct(*CELL, "year").rank("dense").alias("cell_year"))["cell_year"].to_numpy()
    unrelated = np.random.default_rng(1).standard_normal((2, noise.max() + 1))[:, noise]
    options = {"draws": 30, "underidentification": True}
    assert estimate(data, **options).underidentification["down_im"].pvalue < 0.05
    weak = estimate(data.with_columns(iv0=unrelated[0], iv1=unrelated[1]), instruments=["iv0", "iv1"], **options)
    assert weak.underidentification["down_im"].pvalue > 0.05


def test_older_instruments_cure_flexible_labour():
    data, elasticities = simulate(replace(PAIR, labour_response=0.5))
    baseline, flexible = estimate(data, draws=30), estimate(data, flexible_labour=True, draws=30)
    labour, error = flexible.mean_elasticities.loc["labour"]
    assert baseline.mean_elasticities["estimate"]["labour"] > elasticities[:, 1].mean() + 0.1
    assert abs(labour - elasticities[:, 1].mean()) < 3 * error < 0.1


def test_ces_demand_recovers_markups_and_output_elasticities():
    markups = np.linspace(1.15, 1.3, 8)
    data, elasticities = simulate(replace(PAIR, markups=markups), cells=(20, 5))
    results = estimate(data, industry_output="q", draws=30)
    assert_recovered(results, {"persistence": 0.71, "up_ex": 0.432, "down_im": -0.136})
    assert (abs(results.markups["estimate"] - markups) < 3 * results.markups["std_error"]).all()
    assert results.markups["std_error"].max() < 0.06
    assert (abs(wide(results) - elasticities) < 3 * wide(results, "std_error")).all()
    assert_same_productivity(results, data)


def test_row_order_ids_names_and_frame_type_change_nothing():
    data = ragged()
    results = estimate(data, draws=5)
    other = pl.from_pandas(data[::-1]).with_columns(
        -pl.col("firm_id").cast(int), pl.col("industry").cast(pl.Categorical), pl.col("country").cast(int)
    )
    again = estimate(other.rename({"y": "log sales", "firm_id": "bvd"}), draws=5, output="log sales", firm="bvd")
    pd.testing.assert_frame_equal(again.draws, results.draws, atol=1e-7)
    pd.testing.assert_frame_equal(again.elasticities, results.elasticities, atol=1e-7)
    assert again.productivity[::-1] == pytest.approx(results.productivity, abs=1e-6, nan_ok=True)
    assert not np.allclose(estimate(data, draws=5, seed=1).draws, results.draws)


def test_every_row_is_used_or_counted():
    data = simulate(firms=200, cells=(4, 3), years=5)[0].to_pandas()
    data.loc[0, "firm_id"] = None  # the first year of the first firm
    data.loc[7, "m"] = -np.inf  # the third of the second, which leaves its fourth without a lag
    data.loc[11, "up_ex"] = np.nan
    data.loc[15:19, "industry"] = "tiny"
    data.loc[23:24, "country"] = "abroad"
    results = estimate(data)
    assert results.dropped == {
        "no firm or year": 1,
        "missing values": 1,
        "industry too small": 5,
        "no previous year": 199 + 2,
        "proxy or control missing in the previous year": 1,
    }
    assert results.nobs + sum(results.dropped.values()) == len(data)
    assert list(np.flatnonzero(np.isnan(results.productivity))) == [0, 7, 15, 16, 17, 18, 19]
    assert mentions(results, "tiny")
    assert mentions(results, "change industry or country")
    assert results.firms == 199  # less the tiny industry's; the one that moved has equations in two cells


def test_useless_columns_are_left_out_with_a_note():
    data = ragged().assign(ex=np.nan, never=0.0, other=lambda d: 1 - d["shh_dom"])
    results = estimate(data, [*TWO, "ex"], controls=["never", "small", "shh_dom", "other"])
    pd.testing.assert_series_equal(results.params, estimate(data, controls=["shh_dom"]).params)
    for note in ("no values: ex", "within a firm: never, small", "before them: other"):
        assert mentions(results, note)


def test_a_changing_group_that_repeats_a_control_is_not_taken_for_exogenous():
    results = estimate(ragged(), controls=["shh_dom"], group="group")  # the two are equal
    assert list(results.params) == pytest.approx(list(estimate(ragged(), group="group").params))


def test_one_country_with_few_industries_works_and_warns():
    data, _ = simulate(firms=900, cells=(1, 4))
    results = estimate(data, draws=99)
    alone = sum(np.count_nonzero(counts) == 1 for counts in cluster_counts(4, 99, 0))
    assert results.failed_draws == 99 - len(results.draws) >= alone > 0  # one industry's proxies are year effects
    assert np.isfinite(results.std_errors).all()
    assert results.elasticities["std_error"].isna().all()
    for note in ("only 4 clusters", "bootstrap draws did not", "single cluster"):
        assert mentions(results, note)


def test_a_small_study_gets_fewer_lags_unless_told_otherwise():
    data, _ = simulate(firms=600, cells=(1, 6))  # 42 cell-years, two proxies
    results = estimate(data)
    assert mentions(results, "stop at lag 2")
    assert results.params.equals(estimate(data, max_lag=2).params)
    assert mentions(estimate(data, max_lag=6, draws=2), "Lags beyond 2")


def test_a_group_of_few_clusters_is_warned_of():
    data = ragged().assign(first=lambda d: d["country"] == "00")
    assert mentions(estimate(data, group="first", draws=2), "one side of first has few clusters: 3")


def test_without_draws_there_are_no_errors_or_tests():
    results = estimate(ragged())
    assert results.std_errors.isna().all()
    assert np.isnan(results.hansen.pvalue)
    assert "up_ex" in results.summary


def test_a_solver_that_does_not_converge_gives_no_estimate(monkeypatch):
    monkeypatch.setattr(gmm, "MAX_ITERATIONS", 2)
    with pytest.raises(EstimationError, match="did not converge"):
        estimate(ragged())


def test_a_second_minimum_is_reported():
    assert mentions(estimate(ragged(), max_lag=2), "more than one minimum")


def test_an_explosive_process_has_no_long_run():
    results = estimate(ragged())  # so few firms that the estimate is far off
    assert results.params["persistence"] > 1
    assert results.long_run["estimate"].isna().all()
    assert mentions(results, "no long-run effect")


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (None, {"proxies": ["up_ex", "absent"]}, "no column absent"),
        (None, {"clusters": ["industry", "country"]}, "Only one column"),
        (None, {"proxies": []}, "at least one proxy"),
        (None, {"controls": ["up_ex"]}, "named twice"),
        (None, {"effects": ["firm_year"]}, "no effects firm_year"),
        (None, {"cluster": "year"}, "no cluster year"),
        (None, {"draws": 1}, "at least 2"),
        (None, {"group": "k"}, "must be a dummy"),
        (None, {"instruments": ["iv0"]}, "for each proxy"),
        (lambda d: d.assign(iv0=0.0, iv1=0.0), {"instruments": ["iv0", "iv1"]}, "collinear.*iv0"),
        (lambda d: d.assign(down_im=2 * d["up_ex"] + d["year"]), {}, "collinear.*: down_im"),
        (lambda d: d.assign(down_im=d.groupby(CELL)["down_im"].transform("mean")), {}, "collinear.*: down_im"),
        (lambda d: d[d["country"] == "00"], {"effects": ["industry_year"]}, "collinear.*: up_ex, down_im"),
        (lambda d: d[d["country"] < "02"], {"cluster": "country", "draws": 9}, "needs three clusters"),
        (lambda d: d.assign(l=d["k"]), {}, "cannot tell these apart: k in industry 00"),
        (lambda d: d.assign(l=d["l"].where(d["industry"] != "01", 3)), {}, "l never changes.*industry 01"),
        (lambda d: d.assign(s=np.exp(d["s"])), {}, "must be the log"),
        (lambda d: d.assign(up_ex=np.nan, down_im=np.nan), {}, "No proxy has any value"),
        (lambda d: d[d["year"] < 2002], {}, "too few observations"),
        (lambda d: d[:0], {}, "No row has"),
        (lambda d: pd.concat([d, d[:1]]), {}, "share their firm_id and year"),
    ],
)
def test_refusals(change, options, message):
    with pytest.raises(EstimationError, match=message):
        estimate(change(ragged()) if change else ragged(), **options)
