from copy import copy
from dataclasses import replace
from functools import cache
from itertools import groupby
from operator import itemgetter

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import linalg, optimize

from tradewake.analysis.estimators.regression.bootstrap import cluster_counts
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.spillovers import gmm, productivity_spillovers
from tradewake.simulator.productivity import (
    OWNERSHIP,
    SPILLOVERS,
    Planted,
    as_frame,
    draw_ownership,
    draw_production,
    draw_proxies,
)

TWO = ["up_ex", "down_im"]
PAIR = Planted([0.432, -0.136])
CELL = ["industry", "country"]


def simulate(planted=PAIR, names=TWO, firms=6000, cells=(10, 5), years=8, fixed_group=False):
    """A frame with every optional column, and the true elasticities."""
    rng, calendar = np.random.default_rng(0), range(2000, 2000 + years)
    country, industry = (rng.integers(n, size=firms) for n in cells)
    proxies, ownership = draw_proxies(rng, (*cells, years, len(names))), draw_ownership(rng, firms, years)
    if "news" in names:
        proxies[..., -1] = rng.normal(0, 0.015, (*cells, years))
    demand = 9 + np.cumsum(rng.normal(0, 0.1, (*cells, years)), axis=2)
    group = ownership[:, [0] * years if fixed_group else slice(None), 2]
    prices = rng.normal(0, 0.03, demand.shape)
    truth = draw_production(
        rng,
        country,
        industry,
        calendar,
        proxies,
        ownership,
        planted,
        group=group,
        material_price=prices,
        industry_output=demand,
    )
    more = dict(zip(names, np.moveaxis(proxies[country, industry], 2, 0), strict=True))
    more |= dict(zip(OWNERSHIP, np.moveaxis(ownership, 2, 0), strict=True))
    more |= {"q": demand[country, industry], "group": group}
    for i in range(2):
        more[f"iv{i}"] = 1e4 * (proxies[..., i] + rng.normal(0, 0.005, demand.shape))[country, industry]
    return as_frame(truth, country, industry, calendar, more), truth.elasticities


@cache
def ragged():
    """A small panel in no order, with gaps, late entry, early exit and missing values."""
    planted = replace(PAIR, markups=np.linspace(1.1, 1.2, 6))
    data = simulate(planted, firms=260, cells=(6, 3), years=6)[0].to_pandas().sample(frac=0.88, random_state=0)
    for step, name in ((41, "k"), (37, "up_ex"), (53, "sub_dom"), (29, "iv0")):
        data.loc[data.index[::step], name] = np.nan
    return data.assign(small=(data["firm_id"].astype(int) % 3 == 0) * 1.0).reset_index(drop=True)


class ByHand:
    """Appendices A to C as printed: each firm's own Z and H, every dummy spelled out, and scipy's minimiser."""

    def __init__(
        self,
        data,
        controls=(),
        group=None,
        instruments=(),
        effects=(),
        flexible_labour=False,
        industry_output=None,
        max_lag=4,
        technology=None,
    ):
        data = data.dropna(subset=["y", "k", "l", "m", "s"]).reset_index(drop=True)
        self.ces, industries = bool(industry_output), sorted(ragged()["industry"].unique())
        dummies = pd.get_dummies(data["industry"])
        if self.ces:
            dummies = dummies.join(pd.get_dummies(data["year"], drop_first=True))
        ols = pd.Series(np.linalg.lstsq(dummies.to_numpy(float), data["s"])[0], dummies.columns)
        data["eps"] = dummies.to_numpy(float) @ ols.to_numpy() - data["s"]
        expected = np.exp(data["eps"]).groupby(data["industry"]).mean()
        data["g"] = np.exp(data["year"].map(ols).fillna(0)) if self.ces else 1.0
        ols[expected.index] += np.log(data["g"]).mean()
        data["g"] /= np.exp(np.log(data["g"]).mean())
        self.a_m, self.g = (np.exp(ols[expected.index]) / expected), data.groupby("year")["g"].first()
        data["Y"] = (
            data["y"] - data["eps"] - data["industry"].map(self.a_m) * data["g"] * data["m"] - self.ces * data["q"]
        )

        data["steady"] = data["Y"]  # at a constant markup
        if technology is not None:
            j = data["industry"].astype(int)
            inputs = technology[j] * data["k"] + technology[3 + j] * data["l"] - technology[6] * data["q"]
            data["steady"] -= (data["g"] - 1) * inputs

        terms, outside = list(TWO), list(instruments or TWO)
        if group:
            data = data.assign(**{f"D{name}": data[group] * data[name] for name in {*terms, *outside}})
            terms, outside = ([*names, *(f"D{name}" for name in names)] for names in (terms, outside))
        controls, level = [*controls, *["group"] * (group == "group")], ["small"] * (group == "small")
        terms, outside = [*terms, *controls, *level], outside + ["q"] * self.ces
        self.reported = len(terms) - len(level)

        rows, zs, hs = [], [], []
        for _, firm in groupby(data.sort_values("firm_id").to_dict("records"), itemgetter("firm_id")):
            seen = {row["year"]: row for row in firm}
            own = np.array([seen[min(seen)]["industry"] == j for j in industries], float)

            def at(name, t, seen=seen):
                return seen[t][name] if t in seen else np.nan

            def change(name, t):
                return at(name, t) - at(name, t - 1)

            def state(t, own=own):
                inputs = [*own * at("k", t), *own * at("l", t), *[-at("q", t)] * self.ces]
                return [at("Y", t), *at("g", t) * np.array(inputs)]

            levels = [t for t in sorted(seen) if np.isfinite([at(name, t - 1) for name in terms]).all()]
            differences = [t for t in levels if t - 1 in levels]
            d = int(flexible_labour)
            z_d = [
                [*own * at("k", t - 1), *own * at("l", t - 1 - d), *(at(v, t - 2) for v in ["Y", *outside, *controls])]
                for t in differences
            ]
            z_l = [
                [*own * change("k", t), *own * change("l", t - d), *(change(v, t - 1) for v in ["steady", *controls])]
                + [change(v, t - back) for v in outside for back in range(1, max_lag + 1)]
                + [at(v, t - 1) for v in level]
                for t in levels
            ]
            if not levels:
                continue
            differ = np.array([[(u == t) - (u == t - 1) for u in levels] for t in differences]).reshape(-1, len(levels))
            z_d = np.reshape(z_d, (len(differences), 2 * len(own) + 1 + len(outside) + len(controls)))
            zs.append(np.nan_to_num(linalg.block_diag(z_d, z_l)))
            hs.append((linalg.block_diag(differ @ differ.T, np.eye(len(levels))), np.r_[differ, np.eye(len(levels))]))
            rows += [(seen[t], state(t), state(t - 1), [at(name, t - 1) for name in terms]) for t in levels]

        self.rows = pd.DataFrame([row[0] for row in rows])
        self.now, self.before, self.x = (np.array([row[i] for row in rows]) for i in (1, 2, 3))
        year, where = self.rows["year"].astype(str), [pd.get_dummies(self.rows[name]) for name in CELL]
        d = [pd.get_dummies(year), *where, *(part.mul(self.rows["year"] - 2002, axis=0) for part in where)]
        d += [pd.get_dummies(self.rows[name.removesuffix("_year")] + year) for name in effects]
        self.d = linalg.orth(np.column_stack(d).astype(float))
        ends = np.cumsum([h[1].shape[1] for h in hs])[:-1]
        # The fixed effects are the last instruments, in levels only.
        zs = [
            np.c_[z, np.r_[np.zeros((len(z) - len(f), f.shape[1])), f]]
            for z, f in zip(zs, np.split(self.d, ends), strict=True)
        ]
        self.n = len(zs)
        self.to_moments = np.column_stack([z.T @ h[1] for z, h in zip(zs, hs, strict=True)]) / self.n
        self.zhz = sum(z.T @ h[0] @ z for z, h in zip(zs, hs, strict=True)) / self.n
        self.plain = len(self.zhz) - self.d.shape[1]

    def fit(self, original=None, left=None):
        """Sets theta (rho, terms, inputs), hansen and the moments. `left` is the term on the left of B.1."""
        x = self.x if left is None else np.delete(self.x, left, axis=1)
        y = self.now[:, 0] if left is None else self.x[:, left]
        centre, used = np.zeros(len(self.zhz)), np.diag(self.zhz) > 0
        if original:
            centre[: self.plain] = original.moments[: self.plain]
        size = np.sqrt(np.diag(self.zhz))[used]
        root = np.linalg.inv(np.linalg.cholesky(self.zhz[np.ix_(used, used)] / np.outer(size, size))) / size

        def moments(theta):
            rho, b, a = theta[0], theta[1 : 1 + x.shape[1]], theta[1 + x.shape[1] :]
            u = y - self.now[:, 1:] @ a - rho * (self.before[:, 0] - self.before[:, 1:] @ a) - x @ b
            return self.to_moments @ (u - self.d @ (self.d.T @ u))

        start = np.r_[0.7, np.zeros(x.shape[1]), np.full(self.now.shape[1] - 1, 0.17)] * (left is None)
        tight = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14, "jac": "cs"}
        starts = [np.r_[rho, start[1:]] for rho in ((0.5, 1.0) if left is None else (0,))]
        fits = [
            optimize.least_squares(lambda theta: root @ (moments(theta) - centre)[used], s, **tight) for s in starts
        ]
        best = min(fits, key=lambda fit: fit.cost)
        self.theta, self.hansen, self.moments = best.x, self.n * 2 * best.cost, moments(best.x)
        self.params = best.x[: 1 + self.reported]
        self.markup = 1 / best.x[-1] if self.ces else 1
        self.inputs = best.x[1 + x.shape[1] :][:6].reshape(2, 3).T * self.markup
        return self


def estimate(data, proxies=TWO, **options):
    return productivity_spillovers(data, proxies, **{"draws": 0, "underidentification": False} | options)


def wide(results, column="estimate"):
    return results.elasticities[column].unstack()[["capital", "labour", "materials"]].to_numpy()


def technology(results):
    """Under CES the instrument holds the estimates themselves, so the check is that they reproduce themselves."""
    if results.markups is None:
        return None
    rows = ragged().dropna(subset="k")["year"]
    markup = np.exp(np.log(rows.map(results.markups["estimate"])).mean())
    return np.r_[wide(results)[:, :2].T.ravel(), 1] / markup


def mentions(results, text):
    return any(text in warning for warning in results.warnings)


@pytest.mark.parametrize(
    "options",
    [
        {"controls": ["sub_dom", "shh_dom"]},
        {"effects": ["country_year"], "flexible_labour": True},
        {"effects": ["industry_year"], "max_lag": 2},
        {"effects": ["country_year", "industry_year"]},
        {"group": "group", "instruments": ["iv0", "iv1"], "max_lag": 4},
        {"group": "small", "max_lag": 4},
        {"industry_output": "q", "max_lag": 4},
    ],
    ids=str,
)
def test_it_equals_gmm_written_out_firm_by_firm(options):
    results = estimate(ragged(), **options)
    plain = ByHand(ragged(), technology=technology(results), **options).fit()
    assert list(results.params) == pytest.approx(plain.params, abs=1e-6)
    assert results.hansen.stat == pytest.approx(plain.hansen, rel=1e-7)
    assert wide(results) == pytest.approx(np.c_[plain.inputs, plain.a_m * plain.markup], abs=1e-6)
    assert (results.nobs, results.firms, results.moments) == (len(plain.rows), plain.n, plain.plain)
    if plain.ces:
        assert list(results.markups["estimate"]) == pytest.approx(list(plain.markup / plain.g), abs=1e-6)


def resample(data, keys, counts):
    """A cluster drawn twice brings its firms twice, under new ids."""
    data = data.dropna(subset="k")
    times = counts[data.astype({"firm_id": int}).groupby(keys).ngroup()]
    return pd.concat(
        data[times > i].assign(firm_id=lambda d, i=i: d["firm_id"] + f"/{i}") for i in range(int(times.max()))
    )


@pytest.mark.parametrize(
    ("cluster", "keys", "options"),
    [
        ("industry_country", CELL, {"controls": ["shh_dom"]}),
        ("industry_country", CELL, {"industry_output": "q"}),
        ("country", ["country"], {}),
        ("industry", ["industry"], {}),
        ("firm", ["firm_id"], {}),
    ],
    ids=str,
)
def test_draws_equal_those_made_by_resampling_rows(cluster, keys, options):
    data, options = ragged(), options | {"max_lag": 2}
    results = estimate(data, cluster=cluster, draws=2, seed=3, underidentification=True, **options)
    options["technology"] = technology(results)
    original = ByHand(data, **options).fit()
    auxiliary = copy(original).fit(left=1)
    under, materials = results.underidentification["down_im"], []
    assert under.stat == pytest.approx(auxiliary.hansen, rel=1e-7)
    for draw, counts in enumerate(cluster_counts(data.dropna(subset="k").groupby(keys).ngroups, 2, 3)):
        plain = ByHand(resample(data, keys, counts), **options).fit(original)
        assert list(results.draws.loc[draw]) == pytest.approx(plain.params, abs=1e-6)
        assert results.hansen.draws[draw] == pytest.approx(plain.hansen, rel=1e-6)
        materials.append(plain.a_m * plain.markup)
        assert under.draws[draw] == pytest.approx(plain.fit(auxiliary, left=1).hansen, rel=1e-6)
    assert list(results.std_errors) == pytest.approx(list(results.draws.std(ddof=1)))
    if cluster != "industry":
        assert wide(results, "std_error")[:, 2] == pytest.approx(np.std(materials, axis=0, ddof=1), abs=1e-6)


def test_effect_sizes_use_the_deviation_net_of_firm_and_time_effects():
    data = simulate(firms=600, cells=(6, 3), years=6)[0].to_pandas().sample(frac=0.9, random_state=0)
    results, plain = estimate(data, draws=20), ByHand(data)
    x, effects = (
        pd.DataFrame(v) - pd.DataFrame(v).groupby(plain.rows["firm_id"]).transform("mean") for v in (plain.x, plain.d)
    )
    sd = (x - effects @ np.linalg.lstsq(effects, x, rcond=1e-9)[0]).std().to_numpy()
    rho, b = results.params["persistence"], results.params[TWO].to_numpy()
    assert list(results.short_run["estimate"]) == pytest.approx(100 * b * sd)
    assert list(results.short_run["std_error"]) == pytest.approx(list(100 * results.std_errors[TWO] * sd))
    assert list(results.long_run["estimate"]) == pytest.approx(100 * b * sd / (1 - rho))
    linearised = results.draws["up_ex"] / (1 - rho) + results.draws["persistence"] * b[0] / (1 - rho) ** 2
    assert results.long_run["std_error"]["up_ex"] == pytest.approx(100 * sd[0] * linearised.std())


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
