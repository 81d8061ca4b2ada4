"""Made-up firms that enter, exit, move and miss filings, with a planted elasticity of exports to total sales.

Prices abroad rise every year, and firms exit early where the slump is deep. The accounts end in 2012, and the vehicles
and imports in 2013.
"""

import numpy as np
import polars as pl
import pytest

from tests.support import built, query
from tradewake.analysis.output.release.folder import prepare
from tradewake.analysis.results.store import read_results
from tradewake.analysis.run import estimate
from tradewake.analysis.solve import solve
from tradewake.analysis.venting import comparability
from tradewake.warehouse.connection import build_warnings, open_warehouse

pytestmark = pytest.mark.slow

TRUTH, FIRMS, REGIONS = -2.0, 1500, 120
YEARS = np.arange(2005, 2014)
SETTINGS = """
[venting]
boom_start = 2004
gravity_population = 0
gravity_distance = -3
exposure_year = 2010
[[specification]]
name = "any_window"
like = "panel_total_sales"
where = "span == 3"
[[specification]]
name = "balanced"
like = "panel_total_sales"
where = ["span == 3", "in_every_year == 1", "year >= 2007", "year <= 2012"]
"""


def long(ids, **columns):
    keys = {name: np.repeat(values, len(YEARS)) for name, values in ids.items()}
    years = np.tile(YEARS, len(next(iter(ids.values()))))
    return pl.DataFrame(keys | {"year": years} | {name: values.ravel() for name, values in columns.items()})


def world():
    """Regions lie along the equator, four in a province. Firms f0 to f3 are special."""
    rng, place = np.random.default_rng(0), np.arange(REGIONS)
    depth = rng.normal(0, 0.1, REGIONS // 4)[place // 4]
    vehicles = np.exp(-(0.2 + depth[:, None]) * (YEARS > 2008) + 0.05 * (YEARS - 2005))
    pull = np.maximum(np.abs(place[:, None] - place), 1) ** -3.0 * (1 - np.eye(REGIONS))
    around = np.log(pull @ vehicles / pull.sum(axis=1, keepdims=True))
    names = np.char.add("r", place.astype(str))
    regions = long({"region": names, "province": place // 4, "longitude": place / 10}, vehicles=100 * vehicles)
    regions = regions.with_columns(
        latitude=0,
        population=100,
        auto_jobs=pl.col("region").replace_strict({"r0": 0, "r1": 500}, default=None),
        buildable_ratio=pl.when(pl.col("year") == 2013).then(1.5),
    )
    home, ids = np.arange(FIRMS) % REGIONS, np.char.add("f", np.arange(FIRMS).astype(str))
    size, noise = rng.normal(0, 0.3, (FIRMS, 1)), rng.normal(0, 0.01, (FIRMS, len(YEARS)))
    sales = 1000 * np.exp(size + around[home])
    exports = 50 * np.exp(size + TRUTH * around[home] + 0.15 * (YEARS - 2005) + noise)
    first = np.where(rng.random(FIRMS) < 0.2, 2008, 2005)
    last = np.where(rng.random(FIRMS) < np.where(depth[home] > 0, 0.5, 0.05), 2009, 2012)
    is_missed = np.isin(YEARS, [2006, 2010]) & (rng.random(noise.shape) < 0.1)
    first[:4], last[:4], is_missed[:4] = 2005, 2012, False
    is_there = (first[:, None] <= YEARS) & (last[:, None] >= YEARS)
    firms = long(
        {"firm_id": ids, "region": names[home]}, sales=sales, exports=exports, there=is_there, missed=is_missed
    )
    return regions, firms.filter("there")


REGION_YEARS, ALL_FIRMS = world()


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    firm, in_bust = pl.col("firm_id"), pl.col("year") > 2008
    is_blank = ((firm == "f1") & in_bust) | pl.format("{} {}", firm, "year").is_in(["f2 2006", "f3 2007"])
    accounts = ALL_FIRMS.filter(~pl.col("missed")).drop("there", "missed")
    accounts = accounts.with_columns(
        industry=pl.lit("1011"),
        region=pl.when((firm == "f0") & in_bust).then(pl.lit("r9")).otherwise("region"),
        exports=pl.when(~is_blank).then("exports"),
    )
    exported = ALL_FIRMS.filter(firm_id="f2", year=2006)["exports"].item()
    customs = [f"2006-{month:02}-01,f2,export,010110,USA,{exported / 12}" for month in range(1, 13)]
    # In 2007 customs have a stray row in each month until December, so f3's blank exports stay unknown.
    others = [(2006, month, 400) for month in range(1, 13)] + [(2007, month, 1) for month in range(1, 12)]
    for year, month, rows in [*others, (2007, 12, 400), (2005, 12, 400)]:
        customs += [f"{year}-{month:02}-01,other{i},export,010110,USA,1" for i in range(rows)]
    files = {
        "firms/a.parquet": accounts.write_parquet,
        "regions/a.parquet": REGION_YEARS.write_parquet,
        "customs/a.csv": "\n".join(
            ["date,firm_id,flow,product,country,value", "2005-12-01,f3,export,010110,JPN,1", *customs]
        ),
        "sector_imports/a.csv": "sector,year,value\n10,2009,4e5\n10,2012,2e5\n10,2013,9e9\n10,1999,1\n101,1999,1",
    }
    return built(tmp_path_factory.mktemp("uneven"), files, SETTINGS)


@pytest.fixture(scope="module")
def found(study):
    return {one.specification: one for one in estimate(study, ["venting_out"])[0]["venting_out"].estimations}


def slope(estimation):
    return estimation.results.params.iloc[0]


def test_early_exits_bias_the_papers_means_and_the_same_years_do_not(found):
    assert slope(found["total_sales"]) > TRUTH + 0.4
    assert [slope(found[f"total_sales_{name}"]) for name in ("same_years", "every_year")] == pytest.approx(
        [TRUTH, TRUTH], abs=0.02
    )
    for name in ("total_sales", "total_sales_shift_share"):
        assert "Prefer `total_sales_same_years`" in " ".join(found[name].warnings)


def test_the_twin_has_nearly_its_baselines_estimate(found):
    assert slope(found["total_sales_shift_share"]) == pytest.approx(slope(found["total_sales"]), abs=0.03)


def test_moving_averages_need_all_their_years(found):
    """Over three years, the log of a mean is not quite linear. So firms without gaps give the value to expect."""
    assert slope(found["panel_total_sales_2_years"]) == pytest.approx(TRUTH, abs=0.02)
    assert slope(found["panel_total_sales_3_years"]) == pytest.approx(slope(found["balanced"]), abs=0.02)
    assert slope(found["any_window"]) > slope(found["balanced"]) + 0.2


def test_movers_and_mixed_sources_of_exports_are_marked(study, found):
    marked = "select firm_id, has_moved, mixes_export_sources from boom_bust_spells where has_moved + {} > 0 order by 1"
    assert query(study, marked.format("mixes_export_sources")) == [("f0", 1, 0), ("f2", 0, 1)]
    assert found["total_sales_no_movers"].results.nobs == found["total_sales"].results.nobs - 1


def test_years_that_do_not_match_and_late_inputs_are_named(study, found):
    said = " ".join(found["total_sales"].warnings)
    assert "are of 2009, 2010, 2011, 2012, but the instrument's are of 2009, 2010, 2011, 2012, 2013" in said
    assert "`exposure_year` is after the boom" in said
    assert "In the boom" not in said and "exceed sales" not in said
    assert "Of the boom, the accounts cover 2005, 2006, 2007, 2008." in found["total_sales"].method
    with open_warehouse(study) as warehouse:
        said = " ".join(build_warnings(warehouse))
    assert "`buildable_ratio` only after the boom" in said and "imports may count twice" in said


def test_exports_above_sales_and_a_year_of_zeros_are_warned_of(study):
    with open_warehouse(study) as warehouse:
        warehouse.execute("""
            create temp view venting_firm_years as
            select * replace (case year when 2012 then 2 * sales when 2005 then 0 else exports end as exports)
            from intermediate.int_venting_firm_years""")
        said = " ".join(comparability.cautions(warehouse))
    years = ALL_FIRMS.filter(~pl.col("missed"), pl.col("year") > 2005)["year"]
    assert f"Exports exceed sales in {(years == 2012).mean():.0%} of exporters' years" in said
    assert "No firm exports in 2005," in said


def test_notes_name_the_defaults_and_no_choice_also_in_the_release(study, found):
    released = {note.specification: note.method for note in prepare(study).results.notes}
    for method in (found["total_sales"].method, found["any_window"].method, released["total_sales_shift_share"]):
        assert "`boom_end` = 2008 and `bust_start` = 2009 and `bust_end` = 2013 and `venting_sectors` = [" in method
        assert "`boom_start` =" not in method and "`gravity_distance` =" not in method


def test_a_month_of_customs_gives_no_weights_or_zeros_and_an_unknown_share_is_not_low(study):
    left_out = "select year, left_out from venting_firm_years where firm_id = 'f3' and left_out is not null"
    assert query(study, left_out) == [(2007, "exports are unknown")]
    assert query(study, "from region_export_shares") == [("r2", "USA", 1)]
    shares = "select high_auto_share from region_instruments where region in ('r0', 'r1') order by region"
    assert query(study, shares) == [(0,), (None,)]


def test_the_counterfactual_starts_from_the_totals_of_a_mean_year(study, tmp_path):
    """The truth counts missed filings, and leaves out f1, whose exports in the bust are unknown."""
    solution = solve("slump_counterfactual", tmp_path, ["flows=all"], study)
    moments = {moment.name: moment.model for moment in solution.moments}
    known = ALL_FIRMS.filter(pl.col("firm_id") != "f1").with_columns(home=pl.col("sales") - pl.col("exports"))
    boom, bust = known.group_by(late=pl.col("year") > 2008).agg(pl.sum("home", "exports") / 4).sort("late").to_dicts()
    assert [moments["home_growth"], moments["export_growth"], moments["import_share"]] == pytest.approx(
        [bust["home"] / boom["home"] - 1, bust["exports"] / boom["exports"] - 1, 3e5 / (3e5 + bust["home"])], abs=0.01
    )
    note = read_results(study).sections["slump_counterfactual"].exhibits[0].note
    assert "Of the bust, the accounts cover 2009, 2010, 2011, 2012." in note and "`bust_end` = 2013" in note
