"""A [[shock]]'s terms in a specification, and their exposure-robust standard errors against dense computations."""

import shutil

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
from linearmodels.iv import IV2SLS

from benchmarks.own_shocks import coverage
from tests import shocked_study as made
from tests.models.test_study_shocks import truth
from tests.shocked_study import FIRMS, YEARS, C, N, P
from tradewake.analysis.network.exposure import read_exposure
from tradewake.analysis.network.exposure_robust import regress
from tradewake.analysis.output.release.folder import write_release
from tradewake.analysis.output.report.page import write_report
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.run import estimate
from tradewake.analysis.specifications.users import add_specifications
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.settings.specification import Specification
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow
BASE = {"name": "it", "analysis": "own", "marts": ["firm_growth", "firm_panel"], "y": "sales_growth", "absorb": "year"}


def run(study, **block):
    with open_warehouse(study) as warehouse:
        found = AnalysisResults()
        add_specifications(found, "own", warehouse, [Specification.model_validate(BASE | block)])
    return found


def robust(study, **block):
    found = run(study, **block)
    assert [one.specification for one in found.estimations] == ["it", "it_exposure_robust"], found.omitted
    plain, other = (one.results for one in found.estimations)
    assert other.nobs == plain.nobs and other.params.equals(plain.params[other.params.index])
    return other


def stacked(values, years):
    return values[[YEARS.index(year) for year in years]].ravel()


def exposure(shock, years, reach="direct", distance=1, lag=0):
    """Firm-years by the units of every year; those units' shocks; and each row's missing share."""
    blocks, shocks = {}, []
    for year in YEARS:
        weight_year, shares, changes = truth(shock, year - 1, year)
        shocks.append(np.full(C * P, np.nan) if shares is None else changes)
        if year + lag in years:
            steps = np.eye(N) if reach == "direct" else made.link_weights(weight_year)[reach]
            blocks[year + lag] = np.kron(np.array(YEARS) == year, np.linalg.matrix_power(steps, distance) @ shares)
    matrix, shocks = np.vstack([blocks[year] for year in years]), np.concatenate(shocks)
    return matrix * ~np.isnan(shocks), np.nan_to_num(shocks), matrix @ np.isnan(shocks)


def dummies(years):
    return np.kron(np.eye(len(years)), np.ones((N, 1)))


def net_of(columns, controls, weights):
    return columns - controls @ np.linalg.lstsq(controls.T * weights @ controls, controls.T * weights @ columns)[0]


@pytest.mark.parametrize(
    ("shock", "term", "path", "years", "clusters"),
    [
        ("freight", "direct", {}, [2002, 2003, 2006, 2007], np.arange(C * P) % P // 2),
        ("demand", "direct", {}, YEARS[1:], np.arange(len(made.DIVISIONS))),
        ("demand", "downstream_2", {"reach": "downstream", "distance": 2}, YEARS[1:], np.arange(len(made.DIVISIONS))),
        ("fx", "upstream", {"reach": "upstream"}, YEARS[2:], np.repeat([0, 1, 2, 3, 3, 4], P)),  # two share a currency
    ],
)
def test_errors_are_those_of_the_shock_level_regression(shocked, shock, term, path, years, clusters):
    """Borusyak, Hull and Jaravel (2022): residuals are averaged by shock, which instruments them."""
    name = f"{shock}_{term}"
    controls = ["log(employment)", f"category(year) * {name}_share"]
    found = robust(shocked, x=name, controls=controls, weights="employment")

    shares, shocks, missing = exposure(shock, years, **path)
    weights = stacked(made.EMPLOYMENT, years) * (missing <= 0.5)
    others = np.c_[
        dummies(years), dummies(years) * shares.sum(axis=1)[:, None], np.log(stacked(made.EMPLOYMENT, years))
    ]
    net = net_of(np.c_[stacked(made.GROWTH, years), shares @ shocks], others, weights)
    size = weights @ shares
    used = size > 0
    y, x = (shares.T * weights @ net)[used].T / size[used]
    periods = pd.get_dummies(np.repeat(YEARS, len(clusters))[used], dtype=float)
    by_shock = IV2SLS(y, periods.rename(columns=str), x, shocks[used], weights=size[used])
    expected = by_shock.fit(cov_type="clustered", clusters=np.tile(clusters, len(YEARS))[used])
    assert found.nobs == np.count_nonzero(weights)
    assert (found.params[name], found.std_errors[name]) == pytest.approx(
        (expected.params["endog"], expected.std_errors["endog"])
    )


def dense_variance(shares, shocks, loadings, scores, weights, units=(1, 1)):
    """For the tariffs. `shares` has a matrix for each instrument, and `scores` are the weighted residuals."""
    year, country, product = (axis.ravel() for axis in np.indices((len(YEARS), C, P)))
    size = sum(weights @ abs(matrix) / unit for matrix, unit in zip(shares, units, strict=True))
    means = pd.Series(size * shocks).groupby(year).sum() / pd.Series(size).groupby(year).sum()
    sums = np.column_stack([scores @ matrix for matrix in shares]) @ loadings

    def meat(parts, *keys, among=slice(None)):
        totals = pd.DataFrame((np.nan_to_num(parts)[:, None] * sums)[among]).groupby([key[among] for key in keys]).sum()
        return totals.to_numpy().T @ totals.to_numpy()

    own, preferred = shocks - means.to_numpy()[year], country == 0  # the other countries share the general rate
    values, vectors = np.linalg.eigh(meat(own, year, among=preferred) - meat(own, year, product, among=preferred))
    common = meat((means - means.mean()).to_numpy()[year], year)
    return meat(own, product) + vectors * values.clip(0) @ vectors.T + common


def test_lags_products_and_partners_with_rolling_weights_share_one_variance(shocked):
    x = ["diff(rolled_direct)", "log(employment) * rolled_upstream", "employment"]
    found = robust(shocked, x=x, controls="rolled_downstream")
    paths = [{}, {"lag": 1}, {"reach": "upstream"}, {"reach": "downstream"}]
    years = YEARS[3:]
    (now, before, upstream, downstream), shocks, missing = zip(
        *(exposure("rolled", years, **path) for path in paths), strict=True
    )
    size, weights = stacked(made.EMPLOYMENT, years), (np.max(missing, axis=0) <= 0.5) * 1.0
    shares = [now - before, np.log(size)[:, None] * upstream, downstream]
    columns = np.column_stack([stacked(made.GROWTH, years), *(matrix @ shocks[0] for matrix in shares)])
    net = net_of(columns, np.c_[dummies(years), size], weights)
    bread = np.linalg.inv(net[:, 1:].T * weights @ net[:, 1:])
    params = bread @ net[:, 1:].T * weights @ net[:, 0]
    scores, units = weights * (net[:, 0] - net[:, 1:] @ params), (1, np.log(size[weights > 0].max()), 1)
    expected = dense_variance(shares, shocks[0], bread[:, :2], scores, weights, units)
    assert list(found.params.index) == x[:2] and found.params.to_numpy() == pytest.approx(params[:2])
    assert found.cov.to_numpy() == pytest.approx(expected)


def test_a_term_in_vast_units_spoils_no_standard_error(shocked):
    usual, vast = (
        robust(shocked, x=["tariff_direct", f"{unit} * log(employment) * tariff_upstream"]).std_errors.to_numpy()
        for unit in (1, 10**12)
    )
    assert vast * [1, 10**12] == pytest.approx(usual)


def test_shift_shares_as_instruments(shocked):
    years, found = YEARS[1:], robust(shocked, x="log(employment)", instruments=["tariff_direct", "tariff_upstream"])
    shares, (shocks, _), missing = zip(
        *(exposure("tariff", years, reach) for reach in ("direct", "upstream")), strict=True
    )
    weights = (np.max(missing, axis=0) <= 0.5) * 1.0
    columns = [stacked(made.GROWTH, years), np.log(stacked(made.EMPLOYMENT, years)), *(s @ shocks for s in shares)]
    y, x, z = np.hsplit(net_of(np.column_stack(columns), dummies(years), weights) * weights[:, None], [1, 2])
    first = np.linalg.lstsq(z, x)[0]
    loadings = first / (x.T @ z @ first)
    residuals = (y - x @ loadings.T @ z.T @ y).ravel()
    assert found.cov.to_numpy() == pytest.approx(dense_variance(shares, shocks, loadings, residuals, weights))


def test_poisson_with_a_slope_for_each_category(shocked):
    years = YEARS[1:]
    found = robust(
        shocked, y="employment", x="category(region) * tariff_direct", method="ppml", where="region in 01, 02"
    )
    direct, shocks, missing = exposure("tariff", years)
    region = np.tile(made.REGION, len(years))
    used = (missing <= 0.5) & (region < 2)
    shares = [(direct * (region == level)[:, None])[used] for level in (0, 1)]
    x = np.column_stack([*(matrix @ shocks for matrix in shares), dummies(years)[used]])
    y = stacked(made.EMPLOYMENT, years)[used]
    means = sm.GLM(y, x, sm.families.Poisson()).fit(tol=1e-12).mu
    bread = np.linalg.inv(x.T * means @ x)[:2, :2]
    assert found.cov.to_numpy() == pytest.approx(dense_variance(shares, shocks, bread, y - means, means), rel=1e-5)


def test_our_own_shocks_get_the_errors_of_propagation(shocked):
    reaches = ("direct", "upstream", "downstream")
    x = [f"{shock}_{reach}" for shock in ("supply", "sales") for reach in reaches]
    found = robust(shocked, x=x, absorb=["firm_id", "year"])
    with open_warehouse(shocked) as warehouse:
        rows = warehouse.sql("from firm_shocks join firm_growth using (firm_id, year) join shock_sample "
                             "using (firm_id, year) where is_usable").pl()  # fmt: skip
        terms = [f"{flow}_{reach}" for flow in ("import", "export") for reach in reaches]
        ours = regress(rows, "sales_growth", terms, read_exposure(warehouse)).same
    assert found.nobs == ours.nobs < N * 6
    assert found.cov.to_numpy() == pytest.approx(ours.cov.to_numpy()) and found.df == pytest.approx(ours.df)


def test_a_long_difference_is_told_to_control_for_its_share(shocked):
    block = {"marts": "long_differences", "x": "demand_long_upstream", "absorb": []}
    shares = made.link_weights(2001)["upstream"] @ truth("demand", 2001, 2007)[1]
    x, y = shares @ made.DEMAND[1:].sum(axis=0), made.GROWTH[1:].sum(axis=0)
    assert robust(shocked, **block).params.iloc[0] == pytest.approx(np.polyfit(x, y, 1)[0])
    block["x"] = "tariff_long_direct"
    assert "There is one period" in robust(shocked, **block).warnings[-1]
    assert "one period" not in "".join(robust(shocked, **block, controls="tariff_long_direct_share").warnings)


def test_a_firms_own_shock_is_no_shift_share_but_its_partners_are(shocked):
    (own,) = run(shocked, x="quake_direct").estimations
    assert own.results.nobs == N * 6 and "by firm_id, 0 where it has no row" in own.method
    assert list(robust(shocked, x=["quake_direct", "quake_upstream"]).params.index) == [
        "quake_direct",
        "quake_upstream",
    ]


def test_the_sample_says_why_a_term_is_missing(shocked):
    sample = run(shocked, x="rain_direct").estimations[0].sample
    assert f"`rain_direct` is missing in {6 * (made.REGION == 4).sum()} rows (too little is known)." in sample
    assert f"{len(FIRMS)} rows (not after its weights)" in run(shocked, x="fx_direct").estimations[0].sample


@pytest.mark.parametrize(
    ("block", "reason"),
    [
        ({"x": "tariff_direct * tariff_upstream"}, "`tariff_direct * tariff_upstream` is no shift-share"),
        ({"x": "log(9 + tariff_direct)"}, "is no shift-share"),
        ({"x": "tariff_direct + employment"}, "is no shift-share"),
        ({"x": "log(sales)", "instruments": ["tariff_direct", "employment"]}, "`employment` is no shift-share"),
        ({"x": "employment", "instruments": ["tariff_direct", "fx_direct"], "method": "gmm"}, 'the `method` "2sls"'),
        ({"x": "tariff_direct", "average_by": ["region", "year"]}, "With `average_by`"),
        ({"x": "demand_direct", "absorb": [], "where": "industry in 1011, 1021"}, "too few for exposure-robust"),
    ],
)
def test_what_has_no_such_errors_says_why(shocked, block, reason):
    found = run(shocked, **block)
    assert [one.specification for one in found.estimations] == ["it"]
    assert "`it_exposure_robust` is left out" in found.omitted[0] and reason in found.omitted[0]


def test_a_term_that_is_not_there_is_named(shocked):
    with pytest.raises(TradewakeError, match=r"no column `tariff_upstrem`\. Did you mean `tariff_upstream`"):
        run(shocked, x="tariff_upstrem")
    with pytest.raises(TradewakeError, match="no column `freight_upstream_2`"):
        run(shocked, x="freight_upstream_2")
    assert "set `long_start` and `long_end`" in run(shocked, x="rolled_long_direct").omitted[0]
    (plain,) = run(shocked, marts=["study_shocks", "firm_growth"], x="direct", where="shock == fx").estimations
    assert "gives no exposure-robust standard errors" in plain.warnings[0]


def test_both_forms_reach_the_report_and_the_release(shocked, tmp_path):
    study = Study(shutil.copytree(shocked.root, tmp_path / "study"))
    block = 'name = "it"\nanalysis = "own"\nmarts = "firm_growth"\ny = "sales_growth"\nx = "tariff_direct"\n'
    study.settings.write_text(f"{study.settings.read_text()}\n[[specification]]\n{block}")
    estimate(study, ["own"])
    write_report(study)
    write_release(study)
    released = pl.read_csv(study.root / "release/estimates.csv").filter(term="tariff_direct")
    assert released["specification"].to_list() == ["it", "it_exposure_robust"]
    assert released["estimate"].n_unique() == 1 and released["std_error"].drop_nulls().n_unique() == 2


def test_intervals_cover_where_firms_share_unobserved_shocks():
    """180 intervals: three standard errors of their share are 4.9 points."""
    covered = dict(coverage(60).group_by("robust").agg(pl.mean("covered")).rows())
    assert covered[True] == pytest.approx(0.95, abs=0.049) and covered[False] < 0.8
