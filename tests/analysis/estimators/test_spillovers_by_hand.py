"""`productivity_spillovers` beside the same GMM written out firm by firm."""

from copy import copy
from itertools import groupby
from operator import itemgetter

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, optimize

from tests.analysis.estimators.spillover_panels import CELL, TWO, estimate, ragged, simulate, wide
from tradewake.analysis.estimators.regression.bootstrap import cluster_counts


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


def technology(results):
    """Under CES the instrument holds the estimates themselves, so the check is that they reproduce themselves."""
    if results.markups is None:
        return None
    rows = ragged().dropna(subset="k")["year"]
    markup = np.exp(np.log(rows.map(results.markups["estimate"])).mean())
    return np.r_[wide(results)[:, :2].T.ravel(), 1] / markup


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
@pytest.mark.slow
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
