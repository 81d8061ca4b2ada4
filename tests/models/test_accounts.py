"""Deflators, ownership and the spillover sample's rules, on rows worked out by hand."""

import pytest

from tests.support import built, ingest, query
from tradewake.core.errors import TradewakeError

pytestmark = pytest.mark.slow


def filings(firm, years=(2009, 2010, 2011), **changes):
    row = {
        "consol": "U1",
        "currency": "EUR",
        "lstatus": "Active",
        "naceccod2": "2013",
        "empl": 30,
        "mate": 40,
    } | changes
    return "".join(f"{firm},{year}1231,{','.join(map(str, row.values()))},100,50\n" for year in years)


FILES = {
    "amadeus/a.csv": "bvdid,closdate,consol,currency,lstatus,naceccod2,empl,mate,opre,tfas\n"
    + filings("DE1")
    + filings("DE2", naceccod2="4690")
    + filings("DE3", naceccod2="")
    + filings("DE4", lstatus="Dissolved (merger)")
    + filings("DE5", consol="C2")
    + filings("DE6", currency="USD")
    + filings("DE7", mate="")
    + filings("DE8", empl=20)
    + filings("DE9", years=(2008, 2010, 2011))
    + filings("DE10", naceccod2="1011", lstatus="Active (default of payment)")
    + filings("FR1", naceccod2="1011")
    + filings("IT1"),
    "wiod/a.csv": """
        year,from_country,from_industry,to_country,to_industry,value
        2010,DEU,C10-C12,DEU,C20,10
        2010,FRA,C20,DEU,C20,30
        2010,DEU,C20,DEU,G46,5
        """,
    "deflators/klems.csv": """
        country,var,code,_2009,_2010,_2011
        DE,GO_P,10-12,40,50,100
        DE,GO_P,20-21,100,100,120
        DE,GO_P,C,100,100,150
        DE,GO_P,TOT,100,100,400
        DE,GO,TOT,7,8,9
        EU28,GO_P,TOT,1,2,3
        """,
    "deflators/long.csv": "geo_code,geo_name,nace_r2_code,year,GO_CP,GO_PI,II_PI\n"
    + "".join(
        f"FR,France,{code},{year},5,{price},{2 * price - 100}\n"
        for code, last in (("C10-C12", 110), ("C", 300))
        for year, price in ((2009, 100), (2010, 100), (2011, last))
    ),
    "deflators/own.csv": "country,industry,year,variable,index\nFRA,101,2010,capital,2\nFRA,101,2011,capital,5\n",
    "ownership/stakes.csv": """
        firm_id,owner_id,stake,year
        DE1,FR1,50,2011
        DE1,DE10,10,2011
        DE9,DE1,11,
        DE9,DE9,20,
        DE2,1234,90,
        """,
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return built(tmp_path_factory.mktemp("accounts"), FILES, "[accounts]\nprice_year = 2010")


def real(study, firm, year=2011):
    sql = f"select sales, materials, capital, is_deflated from real_accounts where (firm_id, year) = ('{firm}', {year})"
    return query(study, sql)[0]


def test_each_amount_takes_its_closest_index(study):
    # Inputs are a quarter food, at 2, and three quarters chemicals, at 1.2. Machinery falls under section C.
    assert real(study, "DE1") == pytest.approx((100 / 1.2, 40 / 1.4, 50 / 1.5, True))
    assert real(study, "DE1", 2009) == pytest.approx((100, 40 / 0.95, 50, True))
    assert real(study, "DE2")[0] == real(study, "DE3")[0] == 25  # only the total covers them
    assert real(study, "FR1") == pytest.approx((100 / 1.1, 40 / 1.2, 50 / 2.5, True))
    assert real(study, "FR1", 2009)[2] is None  # two series are never spliced
    assert real(study, "IT1") == (100, 40, 50, False)
    assert real(study, "DE9", 2008) == (None, None, None, True)
    assert any("1 firm-years with sales have no deflator" in text for _, text in query(study, "from meta.warnings"))


def test_stakes_become_dummies(study):
    dummies = "select firm_id, sub_dom::int, sub_for::int, shh_dom::int, shh_for::int from firm_ownership"
    linked = "sub_dom or sub_for or shh_dom or shh_for"
    assert query(study, f"{dummies} where year = 2011 and ({linked}) order by 1") == [
        ("DE1", 1, 0, 0, 1),
        ("DE9", 0, 0, 1, 0),
        ("FR1", 0, 1, 0, 0),
    ]
    assert query(study, f"{dummies} where year = 2010 and firm_id = 'FR1'") == [("FR1", 0, 0, 0, 0)]
    assert taken(study, "ownership") == {"own shares": 1, "stake is small": 1, "country is unknown": 1}


def taken(study, source):
    sql = f"select rule, rows_in - rows_out from sample_ledger where source = '{source}' and rows_in != rows_out"
    return dict(query(study, sql))


def test_each_sample_rule_takes_its_firm(study):
    rules = ["no country or sector", "other sector", "inactive", "consolidated", "other currency", "incomplete"]
    assert taken(study, "spillover_sample") == dict.fromkeys([*rules, "few employees"], 3) | {
        "no deflator": 2,
        "short spell": 4,
    }
    assert query(study, "select distinct firm_id from spillover_sample order by 1") == [("DE1",), ("DE10",), ("IT1",)]
    assert query(study, "select firm_years, firms, sales from spillover_coverage order by step desc")[0] == (9, 3, 900)
    assert taken(study, "deflators") == {"not a price index": 9, "not a single country": 3}  # GO and GO_CP


def test_a_table_that_leaves_buyers_or_output_out_gives_no_upstreamness(study):
    assert query(study, "select count(*) > 0, count(domestic), count(world) from upstreamness") == [(True, 0, 0)]


def test_bacon_finds_the_simulated_slips_of_a_digit(simulated):
    slips = "log_material_share < median(log_material_share) over (partition by sector) - 1.6"
    rows = query(simulated, f"select in_sample from spillover_candidates qualify {slips}")
    assert rows and set(rows) == {(False,)}
    assert query(simulated, "select avg(in_sample::int) from spillover_candidates")[0][0] > 0.9


def test_a_dummy_is_0_or_1():
    header = "firm_id,sub_dom,sub_for,shh_dom,shh_for\n"
    assert ingest({"ownership/a.csv": header + "A,1,0.0,yes,FALSE\n"})(
        "select sub_dom, sub_for, shh_dom, shh_for from raw.ownership"
    ) == [(True, False, True, False)]
    for wrong in ("-1", "2", "0.5"):
        with pytest.raises(TradewakeError, match="which is not 0 or 1"):
            ingest({"ownership/a.csv": f"{header}A,{wrong},0,0,0\n"})


def test_two_digit_years_need_their_century():
    files = {"firms/a.csv": "firm_id,year,sales\nA,96,1\nA,2001,1\n"}
    with pytest.raises(TradewakeError, match="`century`"):
        ingest(files)
    raw = ingest(files, '[[extract]]\nsource = "firms"\ncentury = 1900')
    assert raw("select year from raw.firms order by 1") == [(1996,), (2001,)]
