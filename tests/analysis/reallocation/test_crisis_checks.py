"""The papers' checks of their data, and incomplete inputs that must not pass for whole. Worked on paper."""

from math import log

import numpy as np
import polars as pl
import pytest
from statsmodels.discrete.discrete_model import Probit

from tests.support import built, query
from tradewake.analysis.common.crises import Crisis
from tradewake.analysis.estimators import EstimationError, fixed_effects
from tradewake.analysis.estimators.probit import marginal_effect
from tradewake.analysis.products import product_margins
from tradewake.analysis.products.firm_facts import employment, tobins_q
from tradewake.analysis.reallocation import mixtures
from tradewake.analysis.reallocation.cleansing import add_selection
from tradewake.analysis.reallocation.controls import add_controls
from tradewake.analysis.reallocation.coverage import coverage
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.venting import variation, world
from tradewake.analysis.venting.provinces import with_exporters_provinces
from tradewake.core.sql import connect
from tradewake.settings.reallocation import Reallocation
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow

FILES = {
    # f and g export throughout, h never, and k's exports are known only from customs. p changes from escudos to euros.
    "firms/a.csv": """
        firm_id,year,country,industry,region,sales,exports,employment,wage_bill,materials,capital,currency
        f,2001,ESP,1011,A,100,10,10,,50,9,EUR
        f,2002,ESP,1011,A,120,30,10,20,60,9,EUR
        f,2003,ESP,1011,A,150,30,20,30,70,9,EUR
        g,2001,ESP,2011,B,100,10,30,,50,9,EUR
        g,2002,ESP,2011,B,100,10,30,20,50,9,EUR
        g,2003,ESP,2011,B,100,10,30,20,50,9,EUR
        h,2001,ESP,1310,A,50,0,5,,10,9,EUR
        k,2002,ESP,1011,A,80,,40,10,40,9,EUR
        k,2003,ESP,1011,A,80,,40,10,40,9,EUR
        shop,2002,ESP,G4711,A,999,0,,9,9,9,EUR
        p,2001,PRT,1011,A,20048,0,1,1,1,1,PTE
        p,2002,PRT,1011,A,100,0,1,1,1,1,EUR
        p,2003,PRT,1011,A,110,0,1,1,1,1,EUR
        """,
    "wiod/klems.csv": """
        country,var,code,_2001,_2002,_2003
        ES,GO_CP,C10-C12,0.0004,0.0005,0.0006
        ES,GO_CP,C20,0.0004,0.0004,0.0004
        ES,GO_CP,C13-C15,0.0002,0.0001,
        ES,GO_CP,C29,9,9,9
        ES,EMP,C20,9,9,9
        ES,EMPE,C10-C12,0.1,0.1,0.1
        ES,EMPE,C20,0.05,0.05,0.05
        ES,EMPE,C13-C15,0.05,0.05,0.05
        ES,COMP,C20,0.0001,0.0001,0.0001
        PT,EMPE,C10-C12,0.0001,0.0001,0.0001
        PT,GO_CP,C10-C12,1,1,1
        """,
    "customs/years.csv": """
        year,firm_id,flow,product,country,value
        2001,f,export,010110,USA,10
        2002,k,export,010110,USA,36
        """,
    "customs/january.csv": "date,firm_id,flow,product,country,value\n2003-01-05,k,export,010110,USA,3\n",
    "regions/a.csv": """
        region,province,lat,lon,population
        A,P,0,0,100
        B,P,0,1,200
        C,Q,0,3,300
        D,Q,,,400
        E,R,,,500
        """,
    "shipments/a.csv": """
        year,firm_id,destination,value
        2002,f,C,1
        2002,g,C,2
        2002,g,D,4
        2002,h,C,8
        2002,h,B,16
        2002,h,E,32
        """,
    "comtrade/a.csv": """
        year,reporter,partner,flow,product,value
        2002,ESP,WLD,export,010110,100
        2002,ESP,FRA,export,010110,70
        2002,DEU,WLD,export,010110,100
        2002,DEU,FRA,export,010110,10
        2002,FRA,WLD,export,010110,100
        """,
    "products/a.csv": "firm_id,year,product,home_sales,export_sales\n"
    + "".join(f"{firm},2002,x,1,0\n" for firm in ("f", "g", "k", "shop")),
    "firm_variables/a.csv": """
        firm_id,year,market_equity,debt,book_equity
        f,2002,3,1,2
        g,2002,9,1,2
        h,2002,9,,2
        k,2002,9,1,-2
        shop,2002,,1,2
        """,
}
SETTINGS = """
home = "ESP"
customs_currency = "EUR"
industry_codes = "nace2"
[venting]
boom_start = 2001
boom_end = 2002
bust_start = 2003
bust_end = 2003
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return built(tmp_path_factory.mktemp("checks"), FILES, SETTINGS)


@pytest.fixture
def warehouse(study):
    with open_warehouse(study) as opened:
        yield opened


def test_coverage_keeps_a_sector_that_loses_its_firms_and_no_year_that_lacks_a_measure(warehouse):
    exhibit = coverage(warehouse, "ESP")
    assert {row[:2]: row[2] for row in exhibit.table["measure", "year", "coverage"].rows()} == pytest.approx({
        ("employment", 2001): 45 / 200, ("employment", 2002): 80 / 200, ("employment", 2003): 90 / 200,
        ("sales", 2001): 250 / 1000, ("sales", 2002): 300 / 1000, ("sales", 2003): 330 / 1000,
        ("wage bill", 2002): 20 / 100, ("wage bill", 2003): 20 / 100,
    })  # fmt: skip
    assert [text[:19] for text in exhibit.warnings] == ["Firms left out, sin", "Some sectors lack a"]
    mixed = coverage(warehouse, "PRT")
    in_euros = [20048 / 200.482, 100, 110]  # escudos at their legal rate, as in the national accounts
    assert (mixed.table.filter(measure="sales")["coverage"] * 1e6).to_list() == pytest.approx(in_euros)
    assert [text[:19] for text in mixed.warnings] == ["Coverage is well ab"]
    with pytest.raises(EstimationError, match="accounts of CHL"):
        coverage(warehouse, "CHL")


def test_growth_compares_the_same_sectors_in_both_years(warehouse):
    """Textiles have no output for 2003. Customs lack most of that year, and with it k is in no mean."""
    table = variation.national_growth(warehouse).table
    assert table.filter(measure="sales")["growth"].to_list() == pytest.approx([0, 1 / 9, 300 / 250 - 1, 250 / 300 - 1])
    assert table.filter(measure="exports")["growth"].to_list() == pytest.approx([36 / 10 - 1, 76 / 20 - 1])


def test_a_part_of_a_year_of_customs_is_not_the_years_exports(study):
    found = query(study, "select exports, left_out from venting_firm_years where firm_id = 'k' order by year")
    assert found == [(36, None), (None, "exports are unknown")]


def test_a_province_keeps_its_regions_without_coordinates(study):
    sql = "select value, log_population, distance > 0 from gravity_flows where level = 'province' order by destination"
    assert query(study, sql) == [
        (16, pytest.approx(log(300)), True),
        (15, pytest.approx(log(700)), True),
        (32, pytest.approx(log(500)), None),
    ]


def test_exporters_shipments_are_summed_by_province(warehouse):
    rows = with_exporters_provinces(warehouse, pl.DataFrame())
    assert rows["level", "origin", "destination", "value"].rows() == [("exporters", "P", "Q", 7)]
    assert rows["log_value", "log_population"].row(0) == pytest.approx((log(7), log(700)))


def test_exports_to_the_world_alone_are_not_exports_beyond_the_group(study, warehouse):
    sql = "select country, share, countries from peer_export_shares order by country"
    assert query(study, sql) == [("DEU", 0.75, 2), ("ESP", 0.25, 2), ("FRA", None, 2)]
    assert "FRA" in world.unknown_exports(warehouse)[0]


def test_a_new_currency_is_no_fall_in_sales(study):
    sql = "select sales_growth from reallocation_panel where firm_id = 'p' order by year"
    assert query(study, sql) == [(None,), (None,), (pytest.approx(log(1.1)),)]


def test_mixed_sources_and_currencies_are_warned_of_on_each_table_that_they_spoil():
    found = AnalysisResults([Exhibit("", name, "", "", pl.DataFrame()) for name in ("turnover", "misallocation")])
    with connect() as warehouse:
        warehouse.execute("""
            create view firm_panel (firm_id, year, country, source, currency) as values
                (1, 1, 'ESP', 'firms', 'ESP'), (2, 1, 'ESP', 'amadeus', 'EUR'), (3, 1, 'FRA', 'firms', 'FRF');
            create view reallocation_panel as select *, true as is_deflated from firm_panel;
            create view national_rates as select *, national_currency: currency, rate: 1, basis: '' from firm_panel;
            create view study_settings as select 'ESP' as home""")
        for country in ("ESP", "FRA"):
            mixtures.warn_of_mixtures(found, warehouse, country)
    assert [part.warnings for part in found.parts] == [(mixtures.SOURCES,), (mixtures.SOURCES, mixtures.CURRENCIES)]


def test_sizes_and_tobins_q(warehouse):
    sizes = employment(warehouse, 2002)  # 10, 30 and 40 people
    assert sizes.table["multiple", "firms"].rows() == [(1, 1), (2, 1), (4, 1)]
    assert sizes.note.endswith("left out: 1.")
    assert tobins_q(warehouse).table.rows() == [(2002, 2, 2, 3.5)]


def test_a_sections_letter_is_no_digit(warehouse):
    assert set(product_margins._firms(warehouse)["industry4"]) == {"1011", "2011", "4711"}


def test_normal_times_are_no_crisis_while_there_is_another_year():
    assert product_margins._normal_year(range(1997, 2003), [1998, 2002]) == 2001


def test_transitions_are_standardised_per_product():
    """The paper's table 3 reads "one additional product", where its table 4 has the count in standard deviations."""
    rng = np.random.default_rng(0)
    rows = pl.DataFrame({"firm_id": range(99), "y": rng.random(99), "products_before": rng.integers(1, 20, 99)})
    regressions = product_margins.Regressions(AnalysisResults())
    regressions.add("none_to_home", rows, "y", ["products_before"], about=("", "", ""))
    slope = np.polyfit(rows["products_before"], rows["y"], 1)[0]
    assert regressions.standardised[0]["estimate"] == pytest.approx(slope / rows["y"].std())


def test_histograms_of_local_changes():
    """Provinces' means are 1, 3 and 5, so theirs is 3 with a deviation of 2. The last two have one region each."""
    with connect() as warehouse:
        warehouse.execute("""
            create view boom_bust_changes as
            select *, x as gravity_iv, x as local_iv, -x as domestic_growth, 'continuing exporter' as status
            from (values ('P', 'a', 0.), ('P', 'b', 1), ('P', 'c', 2), ('Q', 'd', 3), ('R', 'e', 5), ('R', 'e', 5))
                as firms(province, region, x)""")
        within, regions = variation.within_provinces(warehouse), variation.local_changes(warehouse)
    filled = within.table.filter(pl.col("firms") > 0, measure="local instrument")
    assert filled["deviation", "density"].rows() == [(z, pytest.approx(2 / 3)) for z in (-1, 0, 1)]
    assert "3 (local instrument)" in within.note
    filled = regions.table.filter(pl.col("firms") > 0, measure="vehicles per head")
    assert filled["deviation", "firms", "density"].rows() == [
        (z, 1 + (z == 1), pytest.approx(0.4)) for z in (-1.5, -1, -0.5, 0, 1)
    ]


def test_the_probit_matches_statsmodels():
    rng = np.random.default_rng(0)
    industry, count = rng.integers(6, size=600), rng.integers(1, 9, 600)
    moved = (0.2 * count - 0.4 * industry + rng.standard_normal(600) > 0) & (industry < 5)
    firms = pl.DataFrame({"moved": moved, "count": count, "industry": industry})
    ours, kept = marginal_effect(firms, "moved", "count", ["industry"]), industry < 5
    terms = np.column_stack([count, np.ones(600), industry[:, None] == np.arange(1, 5)])[kept]
    peer = Probit(moved[kept].astype(float), terms).fit(disp=False, cov_type="HC0").get_margeff()
    assert (*ours.params, *ours.std_errors) == pytest.approx((peer.margeff[0], peer.margeff_se[0]))
    assert ours.dropped["industry does not vary"] == (~kept).sum()
    with pytest.raises(EstimationError, match="perfectly"):
        marginal_effect(firms.with_columns(moved=pl.col("count") > 4), "moved", "count", [])
    with pytest.raises(EstimationError, match="In no industry"):
        marginal_effect(firms.with_columns(moved=False), "moved", "count", ["industry"])


@pytest.fixture(scope="module")
def exits():
    """In the crisis of 2003 it is debt that drives the firms of 2002 out, and unproductive firms have more of it."""
    rng, rows = np.random.default_rng(0), np.arange(8000)
    year, debt = 2000 + rows % 4, rng.random(rows.size)
    is_exit = rng.random(rows.size) < 0.1 + 0.6 * debt * (year == 2002)
    columns = {"firm_id": (rows // 4).astype(str), "year": year, "debt": debt, "is_exit": is_exit}
    return pl.DataFrame(columns | {"tfp": rng.normal(-debt, 0.3), "sales_growth": rng.random(rows.size)}).with_columns(
        size_class=1, sampling_weight=None, labour_growth=None, is_importer=pl.when(pl.col("debt") > 0.8).then(True)
    )


def test_the_users_controls_are_of_the_firms_own_year_and_interacted(exits):
    cells = exits.select("firm_id", "year", variable=pl.lit("leverage"), value="debt").filter(pl.col("year") > 2000)
    always = exits.filter(year=2000).select("firm_id", variable=pl.lit("tfp"), value="sales_growth")
    found, crises = AnalysisResults(), [Crisis(2003, 2003)]
    with connect() as warehouse:
        warehouse.register("firm_variables", pl.concat([cells, always], how="diagonal"))
        for names in (["Leverage", "tfp", "sales_growth"], ["levrage"]):
            add_controls(found, warehouse, exits, crises, Reallocation(exit_controls=names))
    results = {estimation.specification: estimation.results for estimation in found.estimations}
    ours = results["exit_control_leverage"]
    assert (abs(ours.params - [0, 0, 0, 0.6]) < 3 * ours.std_errors).all()
    assert ours.dropped["missing values"] == 2000
    without = fixed_effects(exits.filter(year=2002), "is_exit", ["tfp"])
    assert without.conf_int()["upper"]["tfp"] < ours.conf_int()["lower"]["tfp_x_2003"]
    assert list(results["exit_all_controls"].params.index[::2]) == ["tfp", "leverage", "own_tfp", "sales_growth"]
    assert results["exit_control_tfp"].nobs == exits.filter(pl.col("year") < 2003).height  # none after the crisis
    assert "Did you mean `leverage`" in found.omitted[0]


def test_imports_that_are_blank_or_positive_do_not_leave_only_importers(exits):
    add_selection(found := AnalysisResults(), exits, [], "firm")
    assert {estimation.specification: estimation.results.nobs for estimation in found.estimations}[
        "exit_with_controls"
    ] == 8000
