"""The event study: against statsmodels, on planted stops, and on the World Bank's files."""

import json
import re

import numpy as np
import polars as pl
import pytest
import statsmodels.api as sm

from tests.support import REAL, ROOT, built, needs_real_files, query
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.mean_path import mean_path
from tradewake.analysis.output.report.charts import draw
from tradewake.analysis.sudden_stops.event_study import MANY_UNITS, SUDDEN_STOPS, VARIANTS, _paths
from tradewake.analysis.sudden_stops.paths import hp_gaps, path_table
from tradewake.settings import Settings, read_settings
from tradewake.simulator import macro_files
from tradewake.warehouse.connection import open_warehouse

PRINTED = REAL.parent / "papers" / "sudden_stop_episodes.csv"


def analyse(study):
    with open_warehouse(study) as warehouse:
        found = SUDDEN_STOPS.run(warehouse, read_settings(study.settings))
    return found, {exhibit.name: exhibit for exhibit in found.exhibits}


@pytest.fixture(scope="module")
def windows():
    rng = np.random.default_rng(0)
    stops = pl.DataFrame(
        {"country": "CHL", "start_year": range(30), "regime": list("abc") * 10, "twin": rng.random(30) < 0.4}
    )
    return stops.join(pl.DataFrame({"event_time": [0, 1]}), how="cross").with_columns(gap=rng.standard_t(3, 60))


def test_a_path_is_the_textbooks_mean_error_and_covariance(windows):
    path = mean_path(windows, "gap", "regime", {"a": 1})
    gaps = windows.filter(regime="a").sort("start_year", "event_time")["gap"].to_numpy().reshape(10, 2)
    np.testing.assert_allclose(path.params, gaps.mean(axis=0))
    np.testing.assert_allclose(path.cov, np.cov(gaps.T) / 10)
    first = path_table(windows, "gap", "regime").row(0, named=True)
    assert first["median"] == pytest.approx(np.median(gaps[:, 0]))
    assert first["conf_high"] == pytest.approx(first["mean"] + 2.262157 * first["std_error"])


def test_a_controlled_difference_is_statsmodels(windows):
    path = mean_path(windows, "gap", "regime", {"b": 1, "a": -1}, ["twin"])
    peer = sm.formula.ols("gap ~ regime + twin", windows.filter(event_time=1).to_pandas()).fit(cov_type="HC2")
    assert path.params["t+1"] == pytest.approx(peer.params["regime[T.b]"])
    assert path.std_errors["t+1"] == pytest.approx(peer.bse["regime[T.b]"])
    with pytest.raises(EstimationError, match="twin"):
        mean_path(windows.with_columns(twin=pl.col("regime") == "a"), "gap", "regime", {"b": 1, "a": -1}, ["twin"])


def test_the_one_sided_filter_is_statsmodels_on_the_unbroken_past():
    logs = np.random.default_rng(0).normal(0.02, 0.03, 30).cumsum()
    series = pl.DataFrame({"country": "CHL", "year": range(30), "value": np.exp(logs)}).filter(pl.col("year") != 9)
    gaps = dict(hp_gaps(series, series, 6.25).select("year", "gap_hp").rows())
    assert sorted(gaps) == [*range(4, 9), *range(14, 30)]
    assert gaps[20] == pytest.approx(100 * sm.tsa.filters.hpfilter(logs[10:21], 6.25)[0][-1])


def test_real_exchange_rates_in_many_units_are_warned_of(windows):
    indices = windows.with_columns(regime=pl.lit("floating"), value=100 + pl.col("gap"))
    pesos = indices.with_columns(pl.col("value") * (1 + 500 * pl.col("twin")))
    assert [_paths(rows, "rer", Settings()).warnings for rows in (indices, pesos)] == [(), (MANY_UNITS,)]


def test_exactly_the_planted_stops_are_found(simulated):
    assert set(query(simulated, "select country, start_year, end_year, regime, dated_by from sudden_stops")) == {
        (*stop, macro_files.REGIMES[stop[0]], "financial_account" if reports else "current_account")
        for stop in macro_files.STOPS
        for reports in [stop[0] in macro_files.REPORT_FINANCIAL_ACCOUNT]
    }
    assert ("CHL", 2009, 2009) in macro_files.STOPS


def test_the_planted_losses_are_recovered_and_every_part_is_drawn(simulated):
    found, exhibits = analyse(simulated)
    assert found.omitted == []
    truth = pl.DataFrame(json.loads(simulated.truth.read_text())).filter(analysis="sudden_stops")
    both = truth.join(pl.concat(estimation.estimates for estimation in found.estimations), on=["specification", "term"])
    assert both.height == truth.height == 20
    assert ((both["estimate"] - both["value"]).abs() < 3.5 * both["std_error"]).all()
    assert (both.filter(specification="tfp_floating_less_union")["conf_high"] < 0).all()
    assert set(exhibits["variants"].table["variant"]) == set(VARIANTS)
    assert exhibits["detrending"].table["detrending"].n_unique() == 3

    assert exhibits["home_stops"].table["stop"].to_list() == ["1998–1999", "2009"]
    assert (exhibits["home_paths"].table.filter(event_time=-2)["change"] == 0).all()
    tfp = exhibits["home_tfp"].table.pivot("series", index="year")
    past = tfp.filter(pl.col("year") <= 2008)
    np.testing.assert_allclose(tfp["trend"], np.polyval(np.polyfit(past["year"], past["actual"], 2), tfp["year"]))
    assert draw(exhibits["path_tfp"].chart, exhibits["path_tfp"].table).startswith("data:image")


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The manual's worked example, with the settings that it prints."""
    page = (ROOT / "docs/sudden-stops.md").read_text()
    files = [*(REAL / "macro").glob("*API_*"), REAL / "macro/irr_regime_fine.csv"]
    settings = re.search(r"(?s)```toml\n(.*?)```", page)[1]
    return page, built(tmp_path_factory.mktemp("wdi"), {f"macro/{path.name}": path for path in files}, settings)


@needs_real_files
def test_the_worked_example_gives_what_the_manual_prints(example):
    page, study = example
    sql, printed = re.search(r"(?s)```sql\n(.*?)```\s*```text\n(.*?)```", page).groups()
    assert [list(map(str, row)) for row in query(study, sql)] == [line.split() for line in printed.splitlines()[1:]]
    assert query(study, "from meta.warnings") == []

    found, exhibits = analyse(study)
    for estimation in found.estimations[:4]:
        regime, results = estimation.specification.removeprefix("output_"), estimation.results
        cells = f"{results.nobs} | {results.params['t+1']:.1f} ({results.std_errors['t+1']:.1f})"
        assert f"| `{regime}` | {cells} |".replace("-", "−") in page
    # The paper has 3.5% and 9.6%, from another publisher and vintage.
    peaks = exhibits["home_stops"].table.head(2)
    assert peaks["peak_year"].to_list() == ["1991", "2007"]
    assert peaks["peak_deficit"].to_list() == pytest.approx([3.5, 9.6], abs=0.25)


@needs_real_files
def test_a_variant_leaves_out_the_stops_whose_trend_holds_an_earlier_one(example):
    """The trend is of t-5 to t-2, so Spain's of 2012 holds the stop of 2008 to 2009."""
    found, exhibits = analyse(example[1])
    stops = query(example[1], "select country, start_year, end_year from sudden_stops")
    scarred = {(c, t) for c, t, _ in stops for other, start, end in stops if other == c and start < t <= end + 5}
    trended = query(
        example[1],
        "select country, start_year from stop_windows join sudden_stops using (country, start_year) "
        "where variable = 'output' and event_time = 0 and gap is not null and regime is not null",
    )
    ours = exhibits["variants"].table.filter(variant="no_earlier_stop", event_time=0)["episodes"].sum()
    assert ("ESP", 2012) in scarred and ours == len(set(trended) - scarred) < len(trended)
    assert all("`stop_z` = 0.5" in estimation.method for estimation in found.estimations)


@pytest.mark.skipif(not PRINTED.exists(), reason="the paper's list of episodes is absent")
@needs_real_files
def test_most_of_the_papers_episodes_are_found_and_many_others(example):
    page, study = example
    papers = pl.read_csv(PRINTED).select("country_iso3", "start_year", "end_year", "regime").rows()
    ours = query(study, "select country, start_year, end_year, regime from sudden_stops")
    overlap = np.array([[a[0] == b[0] and a[1] <= b[2] and b[1] <= a[2] for b in ours] for a in papers])
    recovered, others = overlap.any(axis=1).sum(), (~overlap.any(axis=0)).sum()
    exact = len({stop[:3] for stop in papers} & {stop[:3] for stop in ours})
    assert len(papers) == 86 and recovered >= 52 and others <= 145
    assert np.mean([stop[3] is not None for stop in ours]) >= 0.8
    assert f"| WDI | {len(ours)} | {recovered} | {exact} | {others} |" in page

    regimes = {row[:2]: row[2] for row in query(study, "select country, year, regime from country_panel")}
    assert sum(regimes[country, end] == regime for country, _, end, regime in papers) == 81
