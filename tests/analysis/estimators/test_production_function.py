from functools import cache

import numpy as np
import pandas as pd
import polars as pl
import pytest

from tests.references.public_data import CHILE, COLOMBIA, reference
from tests.support import REAL, needs_real_files
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.production import production_function
from tradewake.analysis.estimators.production.clusters import Clusters
from tradewake.analysis.estimators.production.sample import Sample

METHODS = ["ols", "op", "lp", "acf", "wooldridge", "gnr"]


def frame(names, history):
    """From a tuple of arrays for each year."""
    values = np.stack(history, axis=1)
    _, years, firms = values.shape
    keys = {"id": np.tile(np.arange(firms), years), "year": np.repeat(2000 + np.arange(years), firms)}
    return pl.DataFrame(keys | {name: column.ravel() for name, column in zip(names, values, strict=True)})


def acf_economy(seed, wages=0.1, early=0.5, mistakes=0.0, firms=1000, years=10):
    """ACF's Monte Carlo: Leontief in materials, elasticities 0.6 and 0.4, and investment that looks ahead.

    Wages differ across firms, labour is hired `early` in the year before, and hiring has `mistakes`.
    """
    rng = np.random.default_rng(seed)
    omega, wage = rng.normal(0, 0.3, firms), rng.normal(0, wages, firms)
    capital, ease, ahead = np.full(firms, 0.01), np.exp(rng.normal(0, 0.6, firms)), np.arange(1, 21)[:, None]

    def drift(values, persistence, spread):
        return persistence * values + rng.normal(0, spread * np.sqrt(1 - persistence**2), firms)

    history = []
    for _ in range(30 + years):
        known = drift(omega, 0.7 ** (1 - early), 0.3)
        omega, wage, k = drift(known, 0.7**early, 0.3), drift(wage, 0.3, wages), np.log(capital)
        planned = (np.log(0.6) + 0.7**early * known - wage + 0.4 * k) / 0.4
        labour = planned + rng.normal(0, mistakes, firms)
        investment = 0.2 * ease * (0.76**ahead * np.exp((0.7**ahead * omega - 0.6 * 0.3**ahead * wage) / 0.4)).sum(0)
        y = 0.6 * labour + 0.4 * k + omega + rng.normal(0, 0.1, firms)
        history.append((y, labour, k, 0.6 * planned + 0.4 * k + omega, omega))
        capital = 0.8 * capital + investment
    return frame(["y", "l", "k", "m", "omega"], history[-years:])


@cache
def economy(seed=0, firms=300, years=6, cutoff=None, habit=0.3):
    """Every method's assumptions hold. Elasticities: 0.6, 0.3 in value added `y`; 0.3, 0.2, 0.5 in gross output `q`.

    With a `cutoff`, a firm closes for good once productivity falls below it. Last year's capital lowers the bar.
    `habit` is the persistence of a firm's taste for labour.
    """
    rng = np.random.default_rng(seed)
    omega, k, taste = rng.normal(0, [[0.3], [0.7], [0.4]], (3, firms))
    alive, history = np.ones(firms, bool), []
    for year in range(10 + years):
        k, k_lag = 0.7 * k + 0.5 * omega + rng.normal(0, 0.5, firms), k
        taste = habit * taste + rng.normal(0, 0.25, firms)
        labour = 0.5 * k + 0.5 * omega + taste
        omega, shock = 0.7 * omega + rng.normal(0, 0.2, firms), rng.normal(0, 0.1, firms)
        if cutoff is not None and year > 10:
            alive = alive & (omega > cutoff - 0.4 * k_lag)
        y = 0.6 * labour + 0.3 * k + omega + shock
        materials = (np.log(0.5) + 0.1**2 / 2 + 0.3 * labour + 0.2 * k + omega) / 0.5
        q = 0.3 * labour + 0.2 * k + 0.5 * materials + omega + shock
        history.append((y, labour, k, 0.8 * k + 2 * omega, q, materials, materials - q, omega, shock, alive))
    names = ["y", "l", "k", "m", "q", "materials", "share", "omega", "shock", "alive"]
    return frame(names, history[-years:]).filter(pl.col("alive") == 1)


def fit(data, method, **options):
    gross = {"output": "q", "proxy": "materials", "share": "share"} if method == "gnr" else {}
    return production_function(data, method, **{"draws": 0, **gross, **options})


def disguised(data, firm="id"):
    return data.with_columns(pl.format("plant {}", firm).alias(firm)).sample(fraction=1, shuffle=True, seed=1)


def blank(data, column, rows, value=None):
    return data.with_columns(data[column].clone().scatter(rows, value))


@pytest.fixture(params=["as published", "shuffled, with text ids"])
def real(request):
    def read(file, firm):
        data = pl.read_csv(REAL / "estimators" / file, infer_schema_length=None)
        return data if request.param == "as published" else disguised(data, firm).to_pandas()

    return read


@needs_real_files
@pytest.mark.parametrize(
    ("entry", "options"),
    [
        ("op", {"method": "op", "proxy": "inv"}),
        ("op_exit", {"method": "op", "proxy": "inv", "survival": "prodest"}),
        ("lp", {"method": "lp", "proxy": "pX"}),
    ],
)
def test_op_and_lp_match_prodest(real, entry, options):
    results = production_function(real("prodest/chilean.csv", "idvar"), **CHILE, **options, draws=0)
    computed = reference(entry)["computed"]
    assert list(results.params[:2]) == pytest.approx(computed["coef"][:2], abs=1e-10)
    # R's BFGS stops once the objective changes by 1e-8 of itself, which pins capital to four digits.
    assert results.params["sX"] == pytest.approx(computed["coef"][2], abs=5e-5)
    assert results.diagnostics["sum_of_squares"] == pytest.approx(computed["objective"], rel=1e-8)
    if "published" in reference(entry):
        assert list(results.params.round(3)) == reference(entry)["published"]["coef"]


@needs_real_files
def test_acf_finds_the_root_that_prodest_misses_from_its_default_start(real):
    results = production_function(real("prodest/chilean.csv", "idvar"), **CHILE, proxy="pX", draws=0)
    assert list(results.params.round(3)) == reference("acf")["published"]["coef"]
    # R stops short of the root, at an objective of 2e-12.
    assert list(results.params) == pytest.approx(reference("acf")["computed"]["ACF_start_.5"]["coef"], abs=5e-5)
    assert results.diagnostics["largest_moment"] < 1e-12
    assert (results.nobs, results.nobs_lagged, len(results.roots)) == (2544, 1944, 1)
    assert "above least squares" in results.summary


@needs_real_files
def test_a_draw_that_loses_a_weakly_identified_root_is_counted_and_does_not_set_the_error():
    data = pl.read_csv(REAL / "estimators/prodest/chilean.csv", infer_schema_length=None)
    results = production_function(data, **CHILE, proxy="pX", draws=40, seed=2)
    assert len(results.draws) + results.failed_draws == 40
    assert f"{results.failed_draws} of 40 bootstrap draws failed" in results.summary
    assert results.std_errors.between(0.01, 0.5).all()


@needs_real_files
def test_wooldridge_matches_prodest(real):
    results = production_function(real("prodest/chilean.csv", "idvar"), "wooldridge", **CHILE, proxy="pX", draws=0)
    computed = reference("wooldridge")["computed"]["ROB"]
    assert list(results.params) == pytest.approx(computed["coef"], abs=1e-10)
    assert list(results.unadjusted_std_errors) == pytest.approx(computed["se"], abs=1e-10)
    assert (results.nobs, results.dropped["no year before"]) == (1944, 600)


@needs_real_files
@pytest.mark.parametrize(("entry", "options"), [("gnr_authors_spec", {}), ("gnr_no_triple", {"triple_term": False})])
def test_gnr_matches_its_authors(real, entry, options):
    results = production_function(real("gnr/colombian.csv", "id"), **COLOMBIA, **options, draws=0)
    found = {
        **results.params.set_axis(["labor", "capital", "intermediates"]),
        "sum": results.returns_to_scale,
        "k_over_l": results.params["K"] / results.params["L"],
        "SSR": results.diagnostics["share_sum_of_squares"],
        "E_exp_eps": results.diagnostics["expected_shock"],
        "n_stage2": results.nobs_lagged,
        "max_abs_moment": results.diagnostics["largest_moment"],
    }
    assert found == pytest.approx(reference("gnr_table2")["computed"][entry], abs=1e-8)
    if not options:
        assert all(round(found[name], 2) == reference("gnr_table2")["published"][name] for name in list(found)[:5])


@needs_real_files
def test_the_cubic_share_regression_matches_gnrprod_and_translog_least_squares_the_paper(real):
    data = real("gnr/colombian.csv", "id")
    cubic = production_function(data, **COLOMBIA, degree=3, draws=0)
    computed = reference("gnrprod_readme")["computed"]["gnr_default"]
    assert cubic.params["RI"] == pytest.approx(computed["elas"]["RI"], abs=1e-8)
    assert cubic.diagnostics["share_sum_of_squares"] == pytest.approx(computed["SSR"], abs=1e-8)
    translog = production_function(data, "ols", "RGO", ["L"], ["K", "RI"], degree=2, draws=0)
    assert list(translog.params) == pytest.approx(list(reference("gnr_table2")["computed"]["gnr_ols"].values()))


@needs_real_files
def test_every_row_and_industry_of_the_chilean_census_is_accounted_for():
    raw = pl.read_csv(REAL / "plants_chile/DATA_KL_EXIM5_2023.xls", separator="\t", infer_schema_length=None)
    logs = {ours: pl.col(theirs).log() for ours, theirs in {"q": "rY", "l": "L", "k": "rk", "materials": "rM"}.items()}
    data = raw.select("year", id="padron", isic=pl.col("ciiu") // 10, share=logs["materials"] - logs["q"], **logs)
    results = fit(data.filter(pl.col("isic").is_in([0, 311, 321, 353, 381])), "gnr", by="isic")
    assert list(results.failed) == [0, 353]  # padding for absent years, and oil refining
    assert results.nobs + sum(results.dropped.values()) == len(results.productivity)
    assert np.isfinite(results.productivity).sum() == results.nobs
    assert results.params.dropna().sum(axis=1).between(0.9, 1.2).all()


@pytest.mark.parametrize("method", METHODS[1:])
def test_planted_elasticities_and_productivity_are_recovered(method):
    data = economy(firms=4000)
    results = fit(data, method, draws=20)
    truth = {"l": 0.3, "k": 0.2, "materials": 0.5} if method == "gnr" else {"l": 0.6, "k": 0.3}
    assert list(results.params.index) == list(truth)
    assert (abs(results.params - pd.Series(truth)) < 3 * results.std_errors).all()
    assert (results.std_errors < 0.04).all()
    assert np.std(results.productivity - (data["omega"] + data["shock"]).to_numpy()) < 0.02
    if method == "wooldridge":
        assert np.isnan(results.omega).all()
    else:
        assert np.std(results.omega - data["omega"].to_numpy()) < 0.02
    assert fit(data, "ols").params["l"] > 0.7  # the bias that there is to remove


@pytest.mark.parametrize("design", [{}, {"wages": 0, "early": 0, "mistakes": 0.37}, {"mistakes": 0.37}])
def test_acf_chooses_the_true_root_and_names_the_spurious_one(design):
    for seed in range(3):
        data = acf_economy(seed, **design)
        results = production_function(data, draws=0, seed=seed)
        assert list(results.params) == pytest.approx([0.6, 0.4], abs=0.05)
        assert (results.roots - [1, 0]).abs().max(axis=1).min() < 0.05
        assert "several roots" in results.summary
    assert list(production_function(data, start=[1, 0], draws=0).params) == pytest.approx([1, 0], abs=0.05)


def test_the_acf_root_solves_the_moments_when_they_are_computed_row_by_row():
    data = economy().sort("id", "year").to_pandas().drop(index=range(2, 900, 7))  # with gaps
    results = fit(data, "acf")
    inputs = data[["l", "k", "m"]].assign(one=1.0).to_numpy()
    quadratic = np.column_stack([inputs[:, i] * inputs[:, j] for i in range(4) for j in range(i + 1)])
    phi = quadratic @ np.linalg.lstsq(quadratic, data["y"])[0]
    data["w"] = phi - data[["l", "k"]] @ results.params
    pairs = data.merge(data.assign(year=data["year"] + 1), on=["id", "year"], suffixes=("", "_lag"))
    xi = pairs["w"] - np.polyval(np.polyfit(pairs["w_lag"], pairs["w"], 3), pairs["w_lag"])
    assert list(xi @ pairs[["l_lag", "k"]] / len(pairs)) == pytest.approx([0, 0], abs=1e-10)
    assert results.nobs_lagged == len(pairs)
    np.testing.assert_allclose(results.omega, data["w"], atol=1e-9)


def test_the_survival_probit_removes_the_bias_of_selection():
    data = economy(firms=12_000, cutoff=-0.1)
    plain, corrected = (fit(data, "op", survival=survival).params["k"] for survival in (False, True))
    assert plain < corrected - 0.005  # large firms survive bad draws, which biases capital down
    assert corrected == pytest.approx(0.3, abs=0.007)  # three standard deviations across seeds
    assert list(fit(data, "acf", survival=True).params) == pytest.approx([0.6, 0.3], abs=0.04)


def test_empty_rows_do_not_keep_a_firm_alive_but_incomplete_ones_do():
    data = economy(firms=1000, cutoff=-0.1).select("id", "year", "y", "l", "k", "m")
    padded = data.select("id").unique().join(data.select("year").unique(), how="cross")
    padded = padded.join(data, on=["id", "year"], how="left")
    assert list(fit(padded, "acf", survival=True).params) == list(fit(data, "acf", survival=True).params)
    with pytest.raises(EstimationError, match="Too few exits for the survival probit: 0"):
        fit(padded.with_columns(pl.col("l").fill_null(1)), "op", survival=True)


def test_cobb_douglas_gnr_has_a_closed_form_first_stage():
    data = economy()
    results = fit(data, "gnr", degree=0)
    share = data["share"].to_numpy()
    assert results.params["materials"] == pytest.approx(np.exp(share.mean()) / np.exp(share.mean() - share).mean())
    expected = data["q"].to_numpy() - data["l", "k", "materials"].to_numpy() @ results.params.to_numpy()
    np.testing.assert_allclose(results.productivity, expected, atol=1e-10)
    assert "Check those rows" in fit(blank(data, "share", [5], -9.0), "gnr", degree=0).summary


@pytest.mark.parametrize("method", METHODS)
def test_nothing_depends_on_row_order_ids_units_or_the_kind_of_frame(method):
    data = economy(1).with_row_index("row")
    other = disguised(data).with_columns(
        pl.col("y", "q") + 14, pl.col("k") - 7, pl.col("l") + 5, pl.col("m", "materials") + 20, pl.col("year") - 1990
    )
    first, second = fit(data, method, draws=5), fit(other.to_pandas(), method, draws=5)
    np.testing.assert_allclose(second.params, first.params, atol=1e-7)
    np.testing.assert_allclose(second.draws, first.draws, atol=1e-7)
    assert np.ptp(second.productivity - first.productivity[other["row"]]) < 1e-6
    assert not np.allclose(fit(data, method, draws=5, seed=1).draws, first.draws)


def test_the_bare_call_has_errors_near_the_spread_of_its_estimates():
    results = production_function(economy())
    spread = pd.DataFrame([fit(economy(seed), "acf").params for seed in range(30)]).std()
    assert (results.std_errors / spread).between(0.6, 1.6).all()
    assert (len(results.draws), results.failed_draws, results.df) == (100, 0, 299)
    assert fit(economy(), "acf").std_errors.isna().all()


def test_the_formula_errors_are_the_clustered_sandwich_and_agree_with_the_bootstrap():
    data = economy().with_columns(region=pl.col("id") % 60)
    x, y = np.c_[data["l", "k"], np.ones(len(data))], data["y"].to_numpy()
    bread = np.linalg.inv(x.T @ x)
    scores = pd.DataFrame(x * (y - x @ bread @ x.T @ y)[:, None]).groupby(data["region"].to_numpy()).sum().to_numpy()
    variances = np.diag(bread @ scores.T @ scores @ bread)[:2] * 60 / 59 * 1799 / 1797
    assert list(fit(data, "ols", cluster="region").std_errors) == pytest.approx(np.sqrt(variances))
    formula, drawn = (fit(data, "wooldridge", cluster="region", draws=draws).std_errors for draws in (0, 200))
    assert list(drawn) == pytest.approx(list(formula), rel=0.2)


def test_a_cluster_drawn_twice_becomes_new_firms():
    firm, year = np.array([0, 0, 1, 1, 2]), np.array([1, 2, 3, 4, 5])
    clusters = Clusters(Sample({"y": np.arange(5.0)}, firm, year, year), np.array([7, 7, 7, 8, 9]))
    drawn = clusters.resample(np.array([2, 0]))
    assert (clusters.count, clusters.movers) == (2, 1)
    assert list(drawn["y"]) == [0, 1, 0, 1, 2, 3, 2, 3]
    assert list(drawn.firm) == [0, 0, 1, 1, 2, 2, 3, 3]
    assert list(drawn.later) == [1, 3, 5, 7]


def test_failed_draws_are_counted_and_too_many_leave_no_errors():
    data = economy(firms=30).with_columns(**{f"d{i}": pl.col("id") == i for i in range(5)})
    results = fit(data, "ols", state=["k", "d0", "d1", "d2", "d3", "d4"], draws=30)
    assert results.failed_draws + len(results.draws) == 30
    assert results.std_errors.isna().all()
    assert "too many to give standard errors. The commonest reason: d" in results.summary


def test_what_is_left_out_is_counted_and_has_no_productivity():
    data = blank(blank(blank(blank(economy(), "id", [0]), "y", [1, 2]), "k", [3], -np.inf), "m", [4], np.nan)
    results = fit(data, "lp")
    assert (results.nobs, results.dropped) == (1795, {"no firm or year": 1, "missing values": 4})
    assert list(np.flatnonzero(np.isnan(results.productivity))) == [0, 1, 2, 3, 4]
    assert list(results.params) == list(fit(data[5:], "lp").params)
    assert fit(data, "ols").nobs == 1796  # it needs no proxy


def test_each_industry_is_estimated_as_if_alone_and_one_that_fails_is_reported():
    names = np.array(["food", "wood"] * 149 + ["tiny", None], dtype=object)[economy()["id"]]
    data = disguised(economy().with_columns(sector=pl.Series(names.tolist())))
    results = fit(data, "lp", by="sector", draws=5)
    wood = fit(data.filter(sector="wood"), "lp", draws=5)
    assert list(results.params.index) == ["food", "tiny", "wood"]
    assert list(results.params.loc["wood"]) == list(wood.params)
    assert list(results.std_errors.loc["wood"]) == list(wood.std_errors)
    assert list(results.conf_int().loc["wood", "upper"]) == list(wood.conf_int()["upper"])
    assert results.params.loc["tiny"].isna().all()
    assert list(results.productivity[(data["sector"] == "wood").fill_null(False)]) == list(wood.productivity)
    assert np.isnan(results.omega).sum() == 12
    assert (results.nobs, results.dropped["no sector"], results.dropped["sector not estimated"]) == (1788, 6, 6)
    assert "sector tiny was not estimated. Too few observations: 6" in results.summary
    with pytest.raises(EstimationError, match="tiny was not estimated"):
        results["tiny"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data.with_columns(l=2 * pl.col("k") + 1), "l, k are collinear"),
        (lambda data: data.with_columns(k=3.3), "k does not vary"),
        (lambda data: data[:5], "Too few observations"),
        (lambda data: data[:0], "Too few observations"),
        (lambda data: pl.concat([data, data[:1]]), "share their id and year"),
        (lambda data: data.with_columns(pl.col("y", "q").exp() * 1000), "must be in logs"),
    ],
)
def test_unusable_data_are_refused(method, spoil, message):
    with pytest.raises(EstimationError, match=message):
        fit(spoil(economy()), method)


@pytest.mark.parametrize(
    ("method", "change", "options", "message"),
    [
        ("gmm", {}, {}, "no method 'gmm'"),
        ("acf", {}, {"proxy": "fuel"}, "no column fuel"),
        ("acf", {}, {"draws": 1}, "draws must be"),
        ("acf", {}, {"start": [0.5]}, "one number for each of l, k"),
        ("acf", {}, {"share": "share"}, "share= is for gnr"),
        ("acf", {"year": pl.col("year") * 2}, {}, "number those 1, 2, 3"),
        ("acf", {"y": pl.col("l") + pl.col("k")}, {}, "no variation in productivity"),
        ("acf", {}, {"by": "year"}, "No value of year could be estimated"),
        ("ols", {}, {"survival": True}, "survival= is for op, lp, acf"),
        ("lp", {}, {"free": ["l", "m"]}, "m is named twice"),
        ("lp", {"l": pl.col("m") ** 2}, {}, "l is collinear with the polynomial in k, m"),
        ("wooldridge", {"k": pl.col("k").first().over("id")}, {}, "k is collinear with last year's polynomial"),
        ("gnr", {}, {"share": None}, "needs share="),
        ("gnr", {"share": pl.col("share").exp()}, {}, "must be the log of a share"),
    ],
)
def test_an_impossible_request_is_refused(method, change, options, message):
    with pytest.raises(EstimationError, match=message):
        fit(economy().with_columns(**change), method, **options)


@pytest.mark.parametrize("method", ["lp", "acf"])
def test_a_second_stage_without_a_unique_solution_says_so(method):
    # Neither capital nor productivity ever changes, so every capital elasticity fits as well as any other.
    data = economy().with_columns(pl.col("k", "m").first().over("id"))
    data = data.with_columns(y=0.6 * pl.col("l") + pl.col("m"))
    with pytest.raises(EstimationError, match="did not converge"):
        fit(data, method)


def test_acf_refuses_a_remote_root_unless_it_is_asked_for():
    # When the taste for labour is about as persistent as productivity, last year's labour is a weak instrument.
    data = economy(firms=4000, habit=0.8)
    with pytest.raises(EstimationError, match="only remote roots"):
        fit(data, "acf")
    assert "The elasticity of l, k is implausible" in fit(data, "acf", start=[10, -5]).summary
