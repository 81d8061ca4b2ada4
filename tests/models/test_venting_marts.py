"""One small study, worked on paper. A, B and C lie on the equator, one degree and then two more apart."""

from math import exp, log, pi

import pytest

from tests.support import REAL, block, built, ingest, needs_real_files, query
from tradewake.analysis.venting import world
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import connect
from tradewake.warehouse.connection import build_warnings, open_warehouse

pytestmark = pytest.mark.slow

DEGREE = 6371 * pi / 180
FILES = {
    "regions/places.csv": """
        region,province,lat,lon,buildable_ratio
        0A,P,0,0,1
        0B,P,0,1,2
        0C,Q,0,3,5
        0D,Q,0,4,
        0E,Q,,,
        """,
    "regions/years.csv": """
        region,year,population,vehicles,tourists,construction_jobs,jobs
        0A,2000,100,,300,1,10
        0B,2000,200,,300,2,10
        0C,2000,300,,0,5,10
        0A,2001,100,40,10,4,
        0A,2002,100,60,10,4,
        0A,2003,100,100,5,1,
        0B,2001,200,100,,,
        0B,2002,200,100,,,
        0B,2003,200,50,,,
        0C,2001,300,300,,,
        0C,2002,300,300,,,
        0C,2003,300,600,,,
        0D,2001,900,900,,,
        0D,2003,900,9,,,
        0E,2001,10,1,,,
        0E,2002,10,1,,,
        0E,2003,10,2,,,
        ,2003,10,2,,,
        """,
    "firms/a.csv": """
        firm_id,year,industry,region,sales,exports,employment,wage_bill
        f,2001,1010,0A,100,0,1,10
        f,2002,1010,0A,140,40,2,60
        f,2003,2010,0B,90,60,1,10
        moved,2001,1010,0A,10,1,,
        moved,2002,1010,0A,10,11,,
        moved,2003,1010,0A,10,2,,
        lost,2002,1010,A,10,1,,
        lost,2003,1010,A,10,1,,
        home,2002,1010,0A,10,0,,
        home,2003,1010,0A,10,,,
        tobacco,2002,1200,0A,10,1,,
        """,
    "firm_variables/fixed.csv": "firm_id,Region,Is Listed,owner\nmoved,0C,yes,Ann\nf,,no,n.a.\n",
    "firm_variables/years.csv": "firm_id;year;assets\nf;2001;1,5\nf;2002;2,5\nf;2003;8\n",
    "shipments/a.csv": "year,firm_id,destination,value\n2002,f,0A,1\n2002,f,0C,2\n2002,f,0C,1\n2002,f,0Z,1\n",
    "sector_imports/a.csv": "sector,year,imports\n101,2001,1\n102,2001,2\n101,2002,7\n10,2003,4\n",
    "customs/a.csv": """
        year,firm_id,flow,product,country,value
        2002,f,export,010110,USA,30
        2002,f,export,010110,JPN,10
        """,
    "comtrade/a.csv": """
        year,reporter,partner,flow,product,value,quantity
        2001,USA,WLD,import,010110,100,
        2002,USA,WLD,import,010110,220,
        2002,USA,ESP,import,010110,20,
        2002,JPN,WLD,import,010110,999,
        2002,ESP,USA,export,010110,20,2
        2003,ESP,USA,export,010110,20,4
        2002,ESP,FRA,export,010110,50,
        2002,FRA,USA,export,010110,10,5
        2003,FRA,USA,export,010110,30,15
        2002,DEU,USA,export,010110,30,5
        2003,DEU,USA,export,010110,6,1
        2002,DEU,WLD,export,870310,60,
        2002,DEU,ESP,export,870310,20,
        """,
}
SETTINGS = """
home = "ESP"
[venting]
boom_start = 2001
boom_end = 2002
bust_start = 2003
bust_end = 2003
gravity_population = 1
gravity_distance = -2
distance_bins = [1, 2, 200, 999]
gravity_by_bins = [0, 0, 0, -1, 0]
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return built(tmp_path_factory.mktemp("venting"), FILES, SETTINGS)


def one(study, sql):
    (row,) = query(study, sql)
    return pytest.approx(row)


def test_weights_leave_out_the_region_itself_and_those_with_gaps(study):
    """From A, B pulls with 200/1 and C with 300/9."""
    found = query(study, "select destination, distance, weight from gravity_weights where region = '0A' order by 1")
    assert found == [pytest.approx(("0B", DEGREE, 6 / 7)), pytest.approx(("0C", 3 * DEGREE, 1 / 7))]
    assert dict(query(study, "select region, status from region_instruments where status != 'complete'")) == {
        "0D": "lacks vehicles or population in some year",
        "0E": "lacks coordinates",
    }
    assert one(study, "select vehicles_around from region_years where region = '0A' and year = 2003") == (3.5 / 7,)


def test_instruments(study):
    """Vehicles per head go from 0.5 to 1 in A, from 0.5 to 0.25 in B, and from 1 to 2 in C."""
    expected = {
        "local_iv": log(2),
        "gravity_iv": log(3.5 / 4),
        "level_iv": -0.5 / 7,
        "fixed_iv": log((50 + 200) / (100 + 100)),
        "fixed_province_iv": log((50 * exp(1) + 200) / (100 * exp(1) + 100)),
        "bins_iv": log((0.25 + 2 / exp(1)) / (0.5 + 1 / exp(1))),
        "province_iv": None,
        "land_iv": log(17 / 7),
        "tourism_iv": 600 / 300 * log(0.5),
        "construction_jobs_iv": 1.7 / 7 * log(0.25),
    }
    found = one(study, f"select {', '.join(expected)} from region_instruments where region = '0A'")
    assert found == tuple(expected.values())


def test_changes_are_logs_of_means_and_a_firm_keeps_its_boom_sector_and_region(study):
    columns = "sector, region, exports_growth, domestic_growth, sales_growth, wage_growth, sales_shares_iv"
    assert one(study, f"select {columns} from boom_bust_changes where firm_id = 'f'") == (
        *("10", "0A", log(60 / 20), log(30 / 100), log(90 / 120), log(10 / 20), log(7 / 3.5)),
    )
    assert one(study, "select region, exports_growth from boom_bust_changes where firm_id = 'moved'") == ("0C", log(2))
    assert query(study, "select firm_id, left_out from venting_firm_years where left_out is not null order by 1") == [
        ("home", "exports are unknown"),
        ("moved", "exports are negative or above sales"),
    ]
    assert query(study, "from sector_periods order by period") == [
        ("10", "boom", 4, 128, 22, 5),
        ("10", "bust", 3, 47, 63, 4),
    ]


def test_windows_and_lags_follow_the_calendar(study):
    panel = "from venting_panel where firm_id = '{}' and span = {} and year = 2003"
    assert one(study, "select log_exports, log_local " + panel.format("f", 2)) == (log(50), log(0.8))
    assert one(study, "select log_exports " + panel.format("moved", 3)) == (log(1.5),)
    assert one(study, "select exports_growth " + panel.format("moved", 1)) == (None,)
    assert one(study, "select log_local_earlier " + panel.format("f", 1)) == (log(0.4 * 0.6) / 2,)


def test_foreign_demand_leaves_out_home_and_destinations_with_gaps(study):
    assert query(study, "from foreign_demand order by year") == [("f", 2001, 75, 0.75), ("f", 2002, 150, 0.75)]


def test_gravity_flows_keep_what_has_no_distance(study):
    found = query(study, "select destination, value, distance from gravity_flows where level = 'region' order by 1")
    assert found == [pytest.approx(row) for row in [("0A", 1, DEGREE / 2), ("0C", 3, 3 * DEGREE), ("0Z", 1, None)]]


def test_unit_values_and_export_shares(study):
    """France sells at 2 and Germany at 6, with weights of 10 and 30, and then of 30 and 6."""
    assert query(study, "select fixed_weights, current_weights from relative_unit_values order by year") == [
        pytest.approx((log(10 / 5), log(10 / 5))),
        pytest.approx((log(5 / 5), log(5 / (96 / 36)))),
    ]
    assert one(study, "select * from peer_export_shares where country = 'ESP' and year = 2002") == (
        *("ESP", 2002, 20, 3, 20 / 100, 20 / 60),
    )
    with connect() as warehouse:
        warehouse.execute(f"attach '{study.warehouse}' as built (read_only); use built")
        warehouse.execute(
            "create temp view country_panel as select country, year, 7 as gdp_usd from peer_export_shares"
        )
        shares = world.export_shares(warehouse).table.filter(country="ESP", year=2002)
    assert dict(shares["measure", "share"].rows()) == pytest.approx(
        {"GDP": 1 / 3, "exports": 0.2, "without vehicles": 1 / 3}
    )


def test_further_variables(study):
    assert query(
        study, "select firm_id, variable, value, label from firm_variables where year is null order by all"
    ) == [
        ("f", "is_listed", 0, None),
        ("moved", "is_listed", 1, None),
        ("moved", "owner", None, "Ann"),
        ("moved", "region", None, "0C"),
    ]
    assert one(study, "select boom, bust, change, growth from firm_variable_changes where variable = 'assets'") == (
        *(2, 8, 6, log(4)),
    )


def test_nothing_unmatched_is_passed_over(study):
    with open_warehouse(study) as warehouse:
        said = " ".join(build_warnings(warehouse))
    for words in ("other leading zeros; one such region is A", "is 0Z", "lacks coordinates", "unknown exports"):
        assert words in said
    ledger = "select rule, rows_out from sample_ledger where source = 'regions' and rows_in != rows_out"
    assert query(study, ledger) == [("no region", 22)]


@needs_real_files
def test_spains_vehicle_file_loads_through_a_mapping():
    names = 'region = "Código INE", province = "Provincia", population = "Población Total", vehicles = "Parque Total"'
    raw = ingest(
        {"regions/dgt.xlsx": REAL / "regions/DatosMunicipalesGeneral_2023.xlsx"},
        block("regions", f"columns = {{ {names} }}", "constants = { year = 2023 }"),
    )
    assert raw("select count(*), count(distinct province), min(year) from raw.regions") == [(8196, 52, 2023)]
    assert raw("select population, vehicles from raw.regions where region = '01001'") == [(2975, 2294)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("firm_id,size\na,1\nb,2\nc,big\n", "line 4.*'big'"),
        ("firm_id,Size,size \na,1,2\n", "two columns are called `size`"),
        ("firm_id,year\na,2001\n", "no column beside"),
        ("company,size\na,1\n", "no column `firm_id`"),
    ],
)
def test_faulty_variables_are_refused(text, message):
    with pytest.raises(TradewakeError, match=message):
        ingest({"firm_variables/a.csv": text})


def test_variables_take_a_mapping_a_drop_and_the_long_form():
    raw = ingest(
        {
            "firm_variables/wide.csv": "nif,state,debt\n007,ok,1.5\n8,void,2\n",
            "firm_variables/long.csv": "firm_id,year,variable,value\n9,2001,debt,3\n",
        },
        block("firm_variables", 'files = "wide*"', 'columns = { firm_id = "nif" }', 'drop = { state = "void" }'),
    )
    assert raw(
        "select firm_id, year, value, is_dropped from raw.firm_variables where variable = 'debt' order by 1"
    ) == [
        ("007", None, 1.5, False),
        ("8", None, 2, True),
        ("9", 2001, 3, False),
    ]
