"""Exchange rates, and customs beside accounts. The right values are worked out by hand."""

import pytest

from tests.support import REAL, built, needs_real_files, query
from tradewake.analysis.specifications.users import add_specifications
from tradewake.analysis.venting.venting_out import VENTING_OUT
from tradewake.settings import read_settings
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow

PESOS = {2002: 700, 2003: 690, 2004: 600, 2005: 500, 2006: 520}  # 2007 has no rate
YEARS = range(2002, 2008)
SETTINGS = """
home = "CHL"
base_year = 2002
{}
[links]
firm_definition = false
[venting]
boom_start = 2002
boom_end = 2004
bust_start = 2005
bust_end = 2007
"""


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def chile(exports=700e6):
    """A sells 1,000m pesos a year: 700m abroad, and 100m to B, which does not export. Customs are in dollars."""
    return {
        "firms/a.csv": table(
            "firm_id,year,industry,region,sales,employment",
            [(firm, year, 1010, "north", 1e9, 50) for firm in "AB" for year in YEARS],
        ),
        "firm_to_firm/a.csv": table("year,seller_id,buyer_id,value", [(year, "A", "B", 1e8) for year in YEARS]),
        "customs/a.csv": table(
            "year,firm_id,flow,product,country,value",
            [(year, "A", "export", "080810", "USA", exports / PESOS.get(year, 550)) for year in YEARS],
        ),
    }


def with_warnings(folder, files, settings):
    study = built(folder, files, settings)
    return study, "\n".join(text for (text,) in query(study, "select warning from meta.warnings"))


WIOD = """
    Exchange rates
     US$ per Unit of Local currency

    Country,Acronym,_2004,_2009
    Germany,DEU,1.25,1.4
    France,FRA,1.25,1.4
    Slovak Republic,SVK,1,1.4
    Cyprus,CYP,1.28,1.4
    Romania,ROM,0.25,0.4
    Hungary,HUN,0.005,0.004
    United States,USA,1,1
"""
WDI = """
    "Last Updated Date","2015-04-14",

    "Country Name","Country Code","Indicator Name","Indicator Code","1998","2013",
    "Euro area","EMU","Official exchange rate","PA.NUS.FCRF","","0.75",
    "Italy","ITA","Official exchange rate","PA.NUS.FCRF","1700","",
    "Latvia","LVA","Official exchange rate","PA.NUS.FCRF","0.6","0.53",
    "Belarus","BLR","Official exchange rate","PA.NUS.FCRF","","9000",
    "Mali","MLI","Official exchange rate","PA.NUS.FCRF","","494",
    "Togo","TGO","Official exchange rate","PA.NUS.FCRF","","494",
    "Niger","NER","Official exchange rate","PA.NUS.FCRF","","600",
    "Japan","JPN","GDP","NY.GDP.MKTP.CD","4","5",
"""


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    own = [*(("clp", *row) for row in PESOS.items()), ("HUF", 2009, 202), ("SEK", 2009, 7), ("SEK", 2009, 8)]
    files = {
        **chile(),
        "exchange_rates/own.csv": table("currency,year,per_usd", own),
        "exchange_rates/wiod.csv": WIOD,
        "exchange_rates/wdi.csv": WDI,
        "amadeus/a.csv": "firm_id,year,sales,exports,currency\nZ,2002,50,40,EUR\n",
        "firm_to_firm/z.csv": "year,seller_id,buyer_id,value\n2002,Z,B,5\n",
    }
    return with_warnings(tmp_path_factory.mktemp("converted"), files, SETTINGS.format('currency = "clp"'))


@pytest.mark.parametrize(
    ("currency", "year", "per_usd"),
    [
        ("EUR", 2004, 0.8),  # WIOD's quote is turned over, and future members do not count
        ("SKK", 2004, 30.126),
        ("CYP", 2004, 0.585274 / 1.28),
        ("SKK", 2009, 30.126 / 1.4),
        ("DEM", 2004, 1.95583 * 0.8),
        ("RON", 2004, 4),
        ("ROL", 2004, 40_000),
        ("HUF", 2004, 200),
        ("HUF", 2009, 202),  # the user's own stands
        ("SEK", 2009, None),
        ("USD", 2004, 1),
        ("EUR", 2013, 0.75),
        ("EUR", 1998, None),
        ("ITL", 1998, 1700),
        ("LVL", 2013, 0.53),
        ("BYR", 2013, 9000),  # the file is older than the redenomination
        ("BYN", 2013, 0.9),
        ("XOF", 2013, 494),
        ("JPY", 2013, None),
    ],
)
def test_a_rate_is_of_its_currency_and_for_one_dollar(converted, currency, year, per_usd):
    found = query(converted[0], f"select per_usd from exchange_rates where currency = '{currency}' and year = {year}")
    assert found == ([(pytest.approx(per_usd),)] if per_usd else [])


def test_constant_pesos_do_not_grow_with_the_dollar(converted):
    growth = query(converted[0], "select exports_growth, domestic_growth from boom_bust_changes where firm_id = 'A'")
    assert growth == [pytest.approx((0, 0), abs=1e-12)]
    final = query(converted[0], "select final_sales from firm_final_sales where firm_id = 'A' order by year")
    assert final == [(pytest.approx(2e8),)] * 5 + [(None,)]
    exposure = query(converted[0], "select export_share_direct from foreign_exposure where firm_id = 'A'")
    assert exposure == [(pytest.approx(0.7),)]


def test_a_year_without_a_rate_is_unknown_and_said_to_be(converted):
    study, warnings = converted
    left_out = query(study, "select firm_id, year, left_out from venting_firm_years where left_out != '' order by 1")
    assert left_out == [("A", 2007, "no exchange rate"), ("B", 2007, "no exchange rate")]
    shares = query(study, "select firm_id, revenue_share from network_shares where year = 2007 order by 1")
    assert shares == [("A", None), ("B", 0)]
    assert "no exchange rate in 1 of the years, the first being 2007" in warnings
    assert "the rate of SEK in 2009 has two values" in warnings


def test_final_sales_take_nothing_from_amadeus(converted):
    assert query(converted[0], "select sales, exports from firm_final_sales where firm_id = 'Z'") == [(None, 0)]


@pytest.mark.parametrize(
    ("settings", "exports", "rate", "warning"),
    [
        ('currency = "CLP"', 700e6, None, "Load the rates into `exchange_rates`"),
        ('currency = "CLP"\n[network]\ncustoms_rate = 555', 700e6, 555, "one rate in every year"),
        ("", 700e6, None, "seem to have another"),
        ("", 700e8, 1, "as if both were in one currency"),
        ('currency = "USD"', 700e6, 1, None),
    ],
)
def test_without_rates(tmp_path, settings, exports, rate, warning):
    study, warnings = with_warnings(tmp_path, chile(exports), SETTINGS.format(settings))
    found = query(study, "select exports from venting_firm_years where firm_id = 'A' and year = 2002")
    assert found == [(rate and pytest.approx(exports / 700 * rate),)]
    totals = query(study, "select count(export_share_total) from foreign_exposure")
    assert totals == [(2 if rate else 0,)]
    assert warning in warnings if warning else "currency" not in warnings
    assert "did not converge" not in warnings


def test_venting_out_says_what_to_load_and_leaves_out_what_builds_on_it(tmp_path):
    files = chile() | {"regions/a.csv": "region,province,lat,lon,population\nnorth,P,0,0,100\n"}
    mine = '[[specification]]\nname = "mine"\nlike = "total_sales"\n'
    study = built(tmp_path, files, SETTINGS.format('currency = "CLP"') + mine)
    settings = read_settings(study.settings)
    with open_warehouse(study) as warehouse:
        found = VENTING_OUT.run(warehouse, settings)
        add_specifications(found, "venting_out", warehouse, settings.specification)
    assert not found.estimations
    assert "load `exchange_rates`" in found.omitted[0] and "`total_sales`" in found.omitted[-1]


@needs_real_files
def test_wiods_workbook_gives_the_central_banks_rates(tmp_path):
    """The ECB's yearly means for one euro, which WIOD's differ from by the order of averaging."""
    files = {"exchange_rates/Exchange_rates.xlsx": REAL / "wiod/Exchange_rates.xlsx"}
    study, warnings = with_warnings(tmp_path, files, 'home = "SVK"')
    assert warnings == ""
    rates = dict(query(study, "select currency, per_usd from exchange_rates where year = 2004"))
    published = {
        "USD": 1.2439,
        "SKK": 40.022,
        "HUF": 251.66,
        "EEK": 15.6466,
        "ROL": 40510,
        "LVL": 0.6652,
        "BGN": 1.9533,
    }
    assert {name: rates[name] / rates["EUR"] for name in published} == pytest.approx(published, rel=0.01)
    assert query(
        study, "select count(*) from sample_ledger where rule = 'conflicting rates' and rows_in > rows_out"
    ) == [(0,)]
