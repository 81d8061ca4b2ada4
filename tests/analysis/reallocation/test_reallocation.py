"""The analyses `reallocation` and `product_margins`: on planted truths, and on Chile's real files."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure

from tests.support import REAL, built, needs_real_files
from tradewake.analysis.common.crises import Crisis, find_crises, jumps
from tradewake.analysis.output.report import charts
from tradewake.analysis.reallocation.cleansing import add_markups, add_selection
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.exhibit import Chart
from tradewake.analysis.run import estimate
from tradewake.core.sql import connect
from tradewake.settings import Settings
from tradewake.simulator import products
from tradewake.simulator.draws import YEARS
from tradewake.simulator.markets import draw_trade
from tradewake.simulator.size import Size
from tradewake.simulator.technology import INDUSTRIES
from tradewake.simulator.world import HARD

pytestmark = pytest.mark.slow

CHILE = """
    home = "CHL"
    [accounts]
    industry_digits = 3
    [reallocation]
    crisis_years = [1995, 1996]
    [[extract]]
    source = "firms"
    century = 1900
    drop = { d_e = ["-1"] }
    [extract.columns]
    firm_id = "padron"
    industry = "ciiu"
    sales = "rY"
    materials = "rM"
    capital = "rk"
    employment = "L"
    imports = "rMi"
"""
CENSUS = REAL / "plants_chile/DATA_KL_EXIM5_2023.xls"


def results_of(outcome):
    return {estimation.specification: estimation.results for estimation in outcome.estimations}


def exhibits_of(outcome):
    return {exhibit.name: exhibit for exhibit in outcome.exhibits}


def test_exporters_advantage_is_recovered_and_told_from_zero(tmp_path):
    """The simulator's survey of 10,000 firms, without the network that takes most of its time."""
    rng, firms = np.random.default_rng(0), 10_000
    size = rng.standard_normal(firms)
    economy = SimpleNamespace(
        size=Size(firms),
        world=HARD,
        money=SimpleNamespace(unit=1),
        industry=rng.integers(len(INDUSTRIES), size=firms),
        trade={"export": draw_trade(rng, Size(firms), size, -1.6)},
        sales=np.exp(12 + size)[:, None],
        has_filed=rng.random((firms, len(YEARS))) > 0.02,
    )
    files = {
        "products/survey.csv": lambda path: products.write_products(path.parent, economy, 0),
        "financial_dependence/dependence.csv": lambda path: products.write_dependence(path.parent, economy, 0),
    }
    outcome = estimate(built(tmp_path, files, "[reallocation]\ncrisis_years = 2009"), ["product_margins"])[0]
    found = results_of(outcome["product_margins"])
    for specification, term, planted in products.PLANTED:
        value, error = found[specification].params[term], found[specification].std_errors[term]
        assert abs(value - planted) < 3 * error < abs(value), specification


def test_selection_and_markups_recover_what_is_planted():
    """The crisis of 2005 acts on the firms of 2004."""
    rng, rows = np.random.default_rng(0), 40_000
    year, industry, tfp = 2000 + np.arange(rows) % 10, np.arange(rows) // 2000, rng.uniform(-1, 1, rows)
    tfp += rng.uniform(-0.3, 0.3, (2010, 20))[year, industry]
    exits = rng.random(rows) < 0.3 - 0.05 * tfp - 0.15 * tfp * (year == 2004)
    columns = {"firm_id": np.arange(rows) // 10, "year": year, "industry_group": industry, "tfp": tfp, "is_exit": exits}
    panel = pl.DataFrame(columns | {"labour_growth": np.where(exits, -2, 0.1 * tfp)}).with_columns(
        size_class=1, employment=1, sampling_weight=2.0, sales_growth=None, is_importer=None,
        log_markup=pl.col("tfp") - 0.8 * pl.mean("tfp").over("year", "industry_group"),
    )  # fmt: skip
    add_selection(outcome := AnalysisResults(), panel, [Crisis(2005, 2005)], "firm")
    add_markups(outcome, panel)
    found = results_of(outcome)
    assert (abs(found["exit"].params - [-0.05, -0.15]) < 3 * found["exit"].std_errors).all()
    assert found["exit"].pvalues.max() < 0.001
    assert list(found["exit_weighted"].params) == pytest.approx(list(found["exit"].params))
    assert list(found["growth_incumbents"].params) == pytest.approx([0.1, 0], abs=1e-6)
    assert list(found["markups_industry"].params) == pytest.approx([1, -0.8])


def test_crises_are_the_settings_or_else_the_countrys_sudden_stops():
    warehouse, years = connect(), range(1990, 2005)
    stops = "('ESP', 1992, 1993), ('ESP', 2010, 2013), ('CHL', 1998, 1999)"
    warehouse.execute(f"create view sudden_stops (country, start_year, end_year) as values {stops}")
    assert find_crises(warehouse, Settings(), "ESP", years) == [Crisis(1992, 1993)]
    given = Settings(reallocation={"crisis_years": [2001, 1995, 2000]})
    assert find_crises(warehouse, given, "ESP", years) == [Crisis(1995, 1995), Crisis(2000, 2001)]


def test_a_jump_in_a_rate_is_warned_of():
    rates = pl.DataFrame({"year": [1, 2, 3, 4], "rate": [None, 0.05, 0.4, 0.12]})
    assert jumps(rates, "rate", "Exit", "the survey") == ["Exit jumps in 3. Check whether the survey changed."]
    assert jumps(rates.head(2), "rate", "Exit", "the survey") == []


def test_stacked_bars_pile_gains_up_and_losses_down():
    table = pl.DataFrame({"x": 2000, "term": list("abcd"), "y": [2.0, -1.0, 3.0, -0.5]})
    charts.KINDS["stacked"](axes := Figure().subplots(), Chart("stacked", "x", "y", series="term"), table)
    assert [(bar.get_y(), bar.get_height()) for bar in axes.patches] == [(0, 2), (0, -1), (2, 3), (-1, -0.5)]
    assert list(axes.lines[0].get_ydata()) == [3.5]


@pytest.fixture(scope="module")
def chile(tmp_path_factory):
    """The crisis is made up: Chile had none in these years."""
    files = {f"customs/{path.name}": path for path in (REAL / "customs_chile").glob("DUS_ch06_201[5-7].txt")}
    weights = pd.read_csv(CENSUS, sep="\t")[["padron"]].drop_duplicates().set_axis(["firm_id"], axis=1)
    files["sampling_weights/a.csv"] = weights.assign(year=1990, weight=3).to_csv(index=False)
    study = built(tmp_path_factory.mktemp("chile"), files | {"firms/census.xls": CENSUS}, CHILE)
    return estimate(study, ["reallocation", "product_margins"])[0]


@needs_real_files
def test_chiles_census(chile):
    exhibits, census = exhibits_of(chile["reallocation"]), pd.read_csv(CENSUS, sep="\t").query("d_e >= 0")
    spans = census.groupby("padron")["year"].agg(["min", "max"])
    turnover = exhibits["turnover"].table
    # The file lacks half of 1992, so it cannot tell who left in that year, or who is new in the next.
    entrants = [(spans["min"] == year).sum() if year != 93 else None for year in range(91, 97)]
    exiters = [(spans["max"] == year).sum() if year != 91 else None for year in range(90, 96)]
    assert (turnover["entrants"].to_list(), turnover["exiters"].to_list()) == ([None, *entrants], [None, *exiters])
    assert exhibits["sample"].table["firm_years"].sum() == len(census)

    # Aggregate TFP afresh from the file, with the elasticities that the analysis reports.
    census = census.assign(
        va=census["rY"] - census["rM"], code=census.groupby("padron")["ciiu"].transform("last") // 10
    )
    kept = census[census[["va", "rk"]].min(axis=1).groupby(census["padron"]).transform("min") > 0]
    kept = kept.merge(exhibits["elasticities"].table.to_pandas().eval("code = industry.astype('int')"))
    tfp = np.log(kept["va"]) - kept["labour"] * np.log(kept["L"]) - kept["capital"] * np.log(kept["rk"])
    tfp -= tfp.groupby(kept["code"]).transform("mean")
    aggregate = (tfp * kept["L"]).groupby(kept["year"]).sum() / kept.groupby("year")["L"].sum()
    yearly = exhibits["yearly"].table.group_by("year", maintain_order=True).agg(pl.sum("contribution"))
    assert yearly["contribution"].to_list() == pytest.approx(aggregate.diff().dropna().to_list())
    assert list(exhibits["forms"].table.filter(term="total").row(0)[3:]) == pytest.approx(
        [aggregate[96] - aggregate[94]] * 4
    )
    periods = {name: rows["contribution"].to_numpy() for (name,), rows in exhibits["periods"].table.group_by("variant")}
    assert periods["sampling weights"] == pytest.approx(periods["employment"])  # all weights are equal
    assert periods["yearly mean"].sum() == pytest.approx(periods["employment"].sum() / 2)
    assert periods["no entry"] == pytest.approx(
        periods["employment"] * [1, 1, 1, 0, 1, 0], abs=1e-12
    )  # nor do any return
    assert results_of(chile["reallocation"])["exit"].conf_int()["upper"]["tfp"] < 0
    assert all("firms" in exhibit.table.columns for outcome in chile.values() for exhibit in outcome.exhibits)


@needs_real_files
def test_chiles_customs_are_compared_only_where_they_have_the_same_months(chile):
    def pairs(year):
        options = {"sep": ";", "header": None, "decimal": ",", "encoding": "latin1", "quoting": 3}
        items = pd.read_csv(REAL / f"customs_chile/DUS_ch06_{year}.txt", usecols=[5, 69, 73], **options)
        return items[73].groupby([items[5], items[69] // 100]).sum().loc[lambda value: value > 0]

    old, new, exhibit = pairs(2015), pairs(2016), exhibits_of(chile["product_margins"])["customs_growth"]
    changes = [
        (new - old).sum(),
        new.drop(old.index, errors="ignore").sum(),
        -old.drop(new.index, errors="ignore").sum(),
    ]
    assert exhibit.table["contribution"].to_list() == pytest.approx(np.array(changes) / old.sum())
    assert exhibit.warnings == (
        "The exports of 2017 cover 4 months, and those of 2016 cover 12, not the same ones. They are not compared.",
    )
