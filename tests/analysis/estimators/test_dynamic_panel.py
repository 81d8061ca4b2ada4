from itertools import product

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.references.public_data import reference
from tests.support import REAL, needs_real_files
from tradewake.analysis.estimators import dynamic_equations
from tradewake.analysis.estimators.dynamic_panel import dynamic_panel
from tradewake.analysis.estimators.results import EstimationError

pytestmark = pytest.mark.filterwarnings("error")

MODEL = {"y": "n", "x": {"n": [1], "w": [0], "k": [0]}, "gmm": {"n": (2, None), "w": (2, 3)}}
TRUTH = {"L1.n": 0.5, "w": -0.4, "k": 0.3}


def simulate(seed, firms=200, years=7, moving_average=0.0):
    """w is endogenous, k strictly exogenous, and the shocks' variance differs by firm. Year effects rise by 0.1."""
    rng = np.random.default_rng(seed)
    effect, scale = rng.standard_normal(firms), rng.uniform(0.5, 1.5, firms)
    n = w = news = np.zeros(firms)
    rows = []
    for t in range(-20, years):
        old, (news, other, k) = news, rng.standard_normal((3, firms))
        w = 0.6 * w + 0.3 * effect + 0.5 * news + other
        n = 0.5 * n - 0.4 * w + 0.3 * k + 0.1 * max(t, 0) + effect + scale * (news + moving_average * old)
        rows.append(np.c_[np.arange(firms), np.full(firms, 2000 + t), n, w, k])
    return pd.DataFrame(np.vstack(rows[20:]), columns=["id", "year", "n", "w", "k"]).astype({"id": int, "year": int})


def with_holes(data, seed):
    rng = np.random.default_rng(seed)
    data = data.sample(frac=0.9, random_state=seed)
    return data.assign(**{name: data[name].mask(rng.random(len(data)) < 0.03) for name in "nwk"})


# Published estimates


@pytest.fixture(params=["as published", "shuffled, with text ids"])
def read(request):
    def read(name):
        data = pd.read_csv(REAL / "estimators" / name).rename(columns={"firm": "id"})
        if "output" in data:
            data = data.assign(**np.log(data[["emp", "wage", "capital", "output"]]))
        if request.param == "as published":
            return data
        return pl.from_pandas(data.assign(id="firm " + data["id"].astype(str)).sample(frac=1, random_state=0))

    return read


def statistics(results, terms):
    errors = results.uncorrected_std_errors
    return {
        "coef": list(results.params[:terms]),
        "se": list(results.std_errors[:terms]),
        "se_windmeijer": list(results.std_errors[:terms]),
        "se_uncorrected": None if errors is None else list(errors[:terms]),
        "n": results.nobs,
        "instruments": results.instruments,
        "df": results.hansen.df,
        **{name: getattr(results, name).stat for name in ("hansen", "sargan", "ar1", "ar2")},
    }


def assert_matches(results, expected, skip=()):
    """To half a unit of the last digit printed. What was given in full must agree to eight places."""
    ours = statistics(results, len(expected["coef"]))
    for name in expected.keys() - {"terms", "J_at_onestep", *skip}:
        theirs = np.atleast_1d(expected[name]).tolist()
        digits = max(len(repr(value).partition(".")[2]) for value in theirs)
        assert np.atleast_1d(ours[name]).tolist() == pytest.approx(theirs, abs=max(0.5 * 10**-digits, 1e-8)), name


@needs_real_files
def test_arellano_and_bonds_column_a1(read):
    x = {"emp": [1, 2], "wage": [0, 1], "capital": [0, 1, 2], "output": [0, 1, 2]}
    results = dynamic_panel(read("plm/EmplUK.csv"), "emp", x, {"emp": (2, None)}, steps=1)
    assert_matches(results, reference("ab_a1")["published"])


@needs_real_files
def test_arellano_and_bonds_column_b_with_windmeijers_errors(read):
    x = {"emp": [1, 2], "wage": [0, 1], "capital": [0], "output": [0, 1]}
    model, entry = (read("plm/EmplUK.csv"), "emp", x, {"emp": (2, None)}), reference("ab_b_windmeijer")
    results = dynamic_panel(*model)
    assert list(results.params.index[:5]) == ["L1.emp", "L2.emp", "wage", "L1.wage", "capital"]
    assert_matches(results, entry["published"], skip=["collapsed"])
    assert_matches(results, entry["computed"])
    assert_matches(dynamic_panel(*model, collapse=True), entry["published"]["collapsed"])


@needs_real_files
@pytest.mark.parametrize(("name", "system"), [("xtabond2_diff", False), ("pydynpd_sys", True)])
def test_xtabond2s_differences_and_pydynpds_system(read, name, system):
    x, gmm = {"n": [1, 2], "w": [0], "k": [0]}, {"n": (2, 4), "w": (1, 3)}
    results = dynamic_panel(read("abdata/abdata.csv"), "n", x, gmm, system=system, year_effects=False)
    assert_matches(results, reference(name)["published"])
    assert_matches(results, reference(name)["computed"])


@needs_real_files
def test_xtabond2s_system(read):
    dummies = {f"yr{year}": [0] for year in range(1980, 1985)}
    x = {"n": [1, 2], "w": [0, 1], "k": [0, 1, 2], "ys": [0, 1, 2], **dummies}
    gmm = {"n": (2, None), "w": (1, None), "k": (1, None)}
    results = dynamic_panel(read("abdata/abdata.csv"), "n", x, gmm, iv=dummies, system=True, year_effects=False)
    entry = reference("xtabond2_sys")
    assert_matches(results, entry["published"], skip=["se_small"])
    assert_matches(results, entry["computed"])
    # The log's errors carry the factor of xtabond2's `small`, which we do not apply.
    assert list(entry["published"]["se_small"] / results.std_errors[:5]) == pytest.approx([1.01377] * 5, abs=5e-6)
    assert "120 instruments are many for 140 firms" in results.summary


@needs_real_files
@pytest.mark.parametrize(("kind", "lag", "df"), [("dif", 2, 58), ("dif", 3, 40), ("sys", 2, 76), ("sys", 3, 55)])
def test_blundell_and_bonds_production_function(read, kind, lag, df):
    x, entry = {"n": [0, 1], "k": [0, 1], "y": [1]}, reference("blundell_bond_2000")
    model = (read("pder/RDPerfComp.csv"), "y", x, dict.fromkeys("ynk", (lag, None)))
    options = {"system": True, "years_in": "levels", "first_weights": "identity"} if kind == "sys" else {}
    results = dynamic_panel(*model, steps=1, **options)
    assert_matches(results, entry["published"][f"{kind}_t{lag}"])
    assert results.hansen.df == df  # the log's are two fewer, as it counts the dummies that it omits
    if kind == "sys":
        assert_matches(results, entry["computed"][f"sys_t{lag}_check"])
    elif lag == 2:
        assert_matches(results, entry["computed"]["dif_t2_plm"], skip=["hansen"])  # plm's is at the first step
        assert_matches(dynamic_panel(*model), entry["computed"]["dif_t2_twostep_check"])


# A plain loop over firms


def by_firm(data, system, collapse, first_weights, iv_in, years_in):
    """Each firm's y, X, Z and H for MODEL, and the year of each row in differences."""
    cells = {(row.id, row.year, name): getattr(row, name) for row in data.itertuples() for name in "nwk"}
    years, firms = range(data["year"].min(), data["year"].max() + 1), []
    for firm in data["id"].unique():

        def at(name, t, firm=firm):
            return cells.get((firm, t, name), np.nan)

        levels = {t: np.array([at("n", t), at("n", t - 1), at("w", t), at("k", t)]) for t in years}
        levels = {t: row for t, row in levels.items() if not np.isnan(row).any()}
        rows = [(t, "differences", {t: 1, t - 1: -1}) for t in levels if t - 1 in levels]
        rows += [(t, "levels", {t: 1}) for t in levels if system]
        for t, kind, signs in rows:
            y, *x = sum(sign * levels[s] for s, sign in signs.items())
            z = {"k": x[2]} if iv_in in ("both", kind) else {}
            z |= {f"dummy {s}": sign for s, sign in signs.items() if years_in in ("both", kind)}
            when = "" if collapse else t
            if kind == "levels":
                z |= {"one": 1} | {f"change {v} {when}": at(v, t - 1) - at(v, t - 2) for v in "nw"}
            else:
                z |= {f"n {lag} {when}": at("n", t - lag) for lag in range(2, len(years))}
                z |= {f"w {lag} {when}": at("w", t - lag) for lag in (2, 3)}
            firms.append((firm, t, kind == "differences", y, x, z, [signs.get(s, 0) for s in years]))
    ids, t, differenced, y, x, z, shocks = (np.array(column) for column in zip(*firms, strict=True))
    x, z = np.c_[x, basis(shocks)], basis(pd.DataFrame(list(z)).fillna(0).to_numpy())
    for firm in np.unique(ids):
        own = ids == firm
        h = shocks[own] @ shocks[own].T
        h = {"full": h, "blocks": h * np.equal.outer(differenced[own], differenced[own]), "identity": np.eye(len(h))}
        yield y[own], x[own], z[own], h[first_weights], np.where(differenced[own], t[own], np.nan)


def basis(matrix):
    return np.linalg.svd(matrix, full_matrices=False)[0][:, : np.linalg.matrix_rank(matrix)]


def textbook(firms, steps):
    zx, zy = sum(z.T @ x for _, x, z, *_ in firms), sum(z.T @ y for y, _, z, *_ in firms)

    def estimate(spread):
        weights = np.linalg.inv(spread)
        bread = np.linalg.inv(zx.T @ weights @ zx)
        return bread @ zx.T @ weights @ zy, bread, bread @ zx.T @ weights

    def spread(beta):
        scores = np.array([z.T @ (y - x @ beta) for y, x, z, *_ in firms])
        return scores.T @ scores

    first, _, influence = estimate(sum(z.T @ h @ z for _, _, z, h, _ in firms))
    beta, cov = first, influence @ spread(first) @ influence.T
    second, bread, second_influence = estimate(spread(first))
    hansen = (zy - zx @ second) @ np.linalg.solve(spread(first), zy - zx @ second)
    if steps == 2:  # Windmeijer's derivative is taken numerically, by a complex step
        d = np.array([estimate(spread(first + 1e-20j * unit))[0].imag * 1e20 for unit in np.eye(len(first))]).T
        beta, cov, influence = second, bread + d @ bread + bread @ d.T + d @ cov @ d.T, second_influence
    tests = []
    for order in (1, 2, 3):
        parts = []
        for y, x, z, _, t in firms:
            e = y - x @ beta
            w = (np.subtract.outer(t, t) == order) @ e
            parts.append((w @ e, (w @ e) ** 2, w @ x, z.T @ e * (w @ e)))
        total, squares, wx, zw = map(sum, zip(*parts, strict=True))
        tests.append(total / np.sqrt(squares - 2 * wx @ influence @ zw + wx @ cov @ wx))
    return [*beta[:3], *np.sqrt(np.diag(cov))[:3], hansen, len(zx) - len(beta), *tests]


def numbers(results):
    tests = [results.hansen.stat, results.hansen.df, results.ar1.stat, results.ar2.stat, results.ar3.stat]
    return [*results.params[:3], *results.std_errors[:3], *tests]


@pytest.mark.parametrize(
    "choices",
    [
        *product([False, True], [False, True], ["full"], ["both"], ["both"]),
        (False, False, "identity", "both", "both"),
        (True, False, "blocks", "differences", "levels"),
        (True, True, "identity", "levels", "both"),
    ],
)
@pytest.mark.parametrize("lost_year", [None, 2004])
def test_a_panel_with_gaps_equals_a_loop_over_firms(choices, lost_year, monkeypatch):
    monkeypatch.setattr(dynamic_equations, "BATCH", 1)  # so that the firms span two batches
    data = with_holes(simulate(0, firms=270, years=9), 0).query("year != @lost_year")
    options = dict(zip(["system", "collapse", "first_weights", "iv_in", "years_in"], choices, strict=True))
    firms = list(by_firm(data, **options))
    for steps in (1, 2):
        results = dynamic_panel(data, **MODEL, **options, steps=steps)
        with np.errstate(invalid="ignore"):  # the lost year leaves no residuals two years apart
            assert numbers(results) == pytest.approx(textbook(firms, steps), rel=1e-7, nan_ok=True)
        assert results.firms == len(firms)
        assert results.nobs == sum(np.sum(np.isnan(t) == options["system"]) for *_, t in firms)


# Planted truths


@pytest.mark.parametrize(("system", "steps", "collapse"), [(False, 1, False), (False, 2, True), (True, 2, False)])
def test_it_recovers_planted_coefficients_and_year_effects(system, steps, collapse):
    results = dynamic_panel(simulate(1, firms=20_000), **MODEL, system=system, steps=steps, collapse=collapse)
    truth = pd.Series({**TRUTH, "year=2002": 0.1, "year=2006": 0.5})
    assert (abs(results.params - truth) / results.std_errors)[truth.index].max() < 3.5
    assert results.std_errors[truth.index].max() < 0.03
    assert results.ar1.pvalue < 1e-6
    assert results.warnings == ()


@pytest.mark.slow
def test_intervals_cover_and_tests_keep_their_size():
    draws = [dynamic_panel(simulate(seed, 500, 6), **MODEL, system=True, collapse=True) for seed in range(100)]
    misses = [
        sum(not results.conf_int()["lower"]["L1.n"] < 0.5 < results.conf_int()["upper"]["L1.n"] for results in draws),
        sum(results.hansen.pvalue < 0.05 for results in draws),
        sum(results.ar2.pvalue < 0.05 for results in draws),
    ]
    assert max(misses) <= stats.binom.isf(0.001, 100, 0.05)
    assert stats.kstest([results.hansen.pvalue for results in draws], "uniform").pvalue > 0.001


def test_serial_correlation_is_detected_and_deeper_lags_cure_it():
    data = simulate(2, firms=20_000, moving_average=0.6)
    wrong = dynamic_panel(data, **MODEL)
    assert max(wrong.hansen.pvalue, wrong.ar2.pvalue) < 1e-4
    right = dynamic_panel(data, **{**MODEL, "gmm": {"n": (3, None), "w": (3, None)}})
    assert abs(right.params["L1.n"] - 0.5) < 3.5 * right.std_errors["L1.n"]
    assert min(right.hansen.pvalue, right.ar3.pvalue) > 0.001


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.booleans(), st.booleans(), st.sampled_from([1, 2]), st.sampled_from([1e-9, 1e9]))
def test_order_ids_units_and_empty_rows_do_not_matter(seed, system, collapse, steps, unit):
    data, options = with_holes(simulate(seed), seed), {"system": system, "collapse": collapse, "steps": steps}
    results = dynamic_panel(data, **MODEL, **options)
    padded = data.set_index(["id", "year"]).unstack().stack().reset_index()
    other = padded.assign(id=padded["id"].astype(str), year=padded["year"] - 2003, w=padded["w"] * unit)[::-1]
    rescaled = np.array(numbers(dynamic_panel(pl.from_pandas(other), **MODEL, **options)))
    rescaled[[1, 4]] *= unit
    assert list(rescaled) == pytest.approx(numbers(results), rel=1e-6)
    assert results.nobs + sum(results.dropped.values()) == len(data)


# What is left out, undefined or refused


def test_rows_left_out_are_counted_by_reason():
    data = simulate(3).astype({"year": float})
    data.loc[(data["id"] == 0) & (data["year"] == 2006), "year"] = np.nan
    data.loc[(data["id"] == 1) & (data["year"] == 2003), "k"] = np.inf
    results = dynamic_panel(data, **MODEL)
    assert results.dropped == {"no firm or year": 1, "missing values": 1, "missing lags": 2 * 200 + 1}
    assert "Left out: 401 (missing lags)" in results.summary


def test_collinear_instruments_change_neither_estimates_nor_degrees_of_freedom():
    data = simulate(4).assign(copy=lambda d: 3 * d["w"])
    results = dynamic_panel(data, **{**MODEL, "gmm": {**MODEL["gmm"], "copy": (2, 2)}})
    assert numbers(results) == pytest.approx(numbers(dynamic_panel(data, **MODEL)))
    assert "collinear with the others: 5" in results.summary


@pytest.mark.parametrize(("mean", "warned"), [(1e3, False), (1e5, True)])
def test_a_large_mean_costs_few_digits_and_warns_before_it_costs_more(mean, warned):
    data = simulate(1, firms=5000)
    results = dynamic_panel(data.assign(n=data["n"] + mean, w=data["w"] + mean), **MODEL, system=True)
    assert numbers(results) == pytest.approx(numbers(dynamic_panel(data, **MODEL, system=True)), rel=1e-12 * mean**2)
    assert ("nearly collinear" in results.summary) == warned


def test_with_one_instrument_it_is_anderson_and_hsiao_and_the_tests_say_why_they_are_undefined():
    data = simulate(5, years=3)
    results = dynamic_panel(data, "n", {"n": [1]}, {"n": (2, None)}, year_effects=False)
    n0, n1, n2 = data["n"].to_numpy().reshape(3, -1)
    assert results.params.to_dict() == pytest.approx({"L1.n": n0 @ (n2 - n1) / (n0 @ (n1 - n0))})
    assert np.isnan([results.hansen.stat, results.hansen.pvalue, results.ar1.pvalue]).all()
    assert "Hansen: undefined, because there are no more instruments than terms" in results.summary
    assert "AR(2): undefined, because no firm has" in results.summary


def test_one_step_survives_too_many_instruments_with_warnings():
    results = dynamic_panel(simulate(6, firms=15), **MODEL, steps=1, system=True)
    assert "too many" in results.hansen.reason
    assert "not the efficient" in results.sargan.reason
    assert "many for 15 firms" in results.summary
    assert "only 15 firms" in results.summary


DATA = simulate(7)
EXTRA = {"x": {**MODEL["x"], "extra": [0]}}


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (DATA.assign(extra=2 * DATA["k"]), EXTRA, "before them: extra"),
        (DATA.assign(extra=DATA["year"] / 7), EXTRA, "before them: extra"),
        (DATA.assign(extra=DATA["id"] * DATA["w"] / DATA["w"]), EXTRA, "before them: extra"),
        (DATA.assign(extra=1), {**EXTRA, "system": True}, "before them: extra"),
        (DATA.assign(extra=DATA["n"]), EXTRA, "exactly"),
        (DATA.assign(constant=DATA["k"]), {"x": {"constant": [0]}, "system": True}, "called constant"),
        (DATA[:0], {}, "too few"),
        (DATA[DATA["id"] < 3], {}, "3 firms are too few"),
        (DATA[DATA["year"] < 2002], {"system": True}, "3 years in a row"),
        (DATA.assign(year=2 * DATA["year"]), {}, "number those 1, 2, 3"),
        (DATA[DATA["id"] < 25], {}, "too many for 25 firms"),
        (DATA[(DATA["id"] < 1) | (DATA["year"] < 2006)], {"first_weights": "identity"}, "firms of some years"),
        (DATA[(DATA["id"] < 6) | (DATA["year"] < 2005)], {}, "firms of some years"),
        (simulate(0, firms=5, years=105), {}, "too many to compute"),
        (DATA, {"gmm": {"n": (2, 2)}, "iv": {}, "collapse": True}, "need as many instruments"),
        (DATA, {"gmm": {"n": (2, None), "w": (7, None)}}, "none of the lags that gmm asks for of w"),
        (
            DATA.assign(w=DATA["w"] * (DATA["id"] < 100), k=DATA["k"] * (DATA["id"] >= 100)),
            {"x": {"w": [0]}, "gmm": {}, "iv": {"k": [0]}, "year_effects": False},
            "do not identify",
        ),
        (DATA, {"gmm": {}}, "only from lag 2"),
        (DATA, {"gmm": {"n": (1, None)}}, "only from lag 2"),
        (DATA, {"iv": {"n": [2]}, "system": True}, "only for the differences"),
        (DATA, {"gmm": {"n": (3, 2)}}, "a first and a last lag"),
        (DATA, {"gmm": {"n": 2}}, "a first and a last lag"),
        (DATA, {"x": {"n": [0, 1]}}, "only from lag 1"),
        (DATA, {"x": {"n": 1.5}}, "a list of lags"),
        (DATA, {"x": {"n": [1], "w": []}}, "a list of lags"),
        (DATA, {"x": {"n": [1], "w": [-1]}}, "a list of lags"),
        (DATA, {"x": ["n"]}, "only from lag 1"),
        (DATA, {"steps": 3}, "1 or 2"),
        (DATA, {"iv_in": "levels"}, "with system=True"),
        (DATA, {"first_weights": 3}, "first_weights must be"),
        (DATA, {"firm": "plant"}, "no column plant"),
        (pd.concat([DATA, DATA[:1]]), {}, "Keep one of each"),
    ],
)
def test_what_cannot_be_estimated_says_why(data, options, message):
    with pytest.raises(EstimationError, match=message):
        dynamic_panel(data, **{**MODEL, **options})
