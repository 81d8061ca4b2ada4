"""One small study, worked out on paper, that meets the sample rules from file to mart."""

from math import log

import pytest

from tests.support import built, query

COMTRADE = (
    "Classification,Year,Period,Trade Flow,Reporter Code,Partner Code,Mode of Transport Code,Commodity Code,"
    "Netweight (kg),Trade Value (US$)\n"
)
FILES = {
    "firm_to_firm/tax.csv": """
        year,seller_id,buyer_id,reported_by,tax,credit_notes
        2010,007,7,seller,30,10
        2010,007,7,buyer,99,
        2010,X,X,seller,1,
        """,
    "firm_to_firm/invoices.csv": """
        date,reporter_id,partner_id,side,value
        2010-05-05,7,B,purchase,150
        2010-05-05,7,B,purchase,150
        2010-06-06,B,7,sale,-5
        2010-06-06,B,7,,5
        2010-06-06,B,7,sale,unknown
        """,
    "customs/a.csv": """
        year,firm_id,flow,country,product,value
        2010,007,import,USA,10000100,30
        2010,007,import,USA,10000190,20
        2010,007,import,"Areas, nes",100001,25
        2010,007,import,PER,100009,25
        2010,007,export,DEU,100001,-1
        2012,007,import,USA,200002,40
        """,
    "concordances/weights.csv": "H4,H3,weight\n200002,200001,0.75\n200002,200003,0.25\n",
    "comtrade/download 9.csv": COMTRADE
    + "H3,2010,2010,Export,842,0,0,100001,999,999\nH2,2011,2011,Export,842,0,0,100005,5,5\n",
    "comtrade/download 10.csv": COMTRADE
    + "H3,2010,2010,Export,842,0,0,100001,60,120\n"
    + "H3,2010,2010,Export,842,152,0,100001,10,20\n"
    + "H3,2011,2011,Export,842,0,0,100001,50,200\n" * 2
    + "H3,2011,2011,Export,842,0,2100,100001,1,100\n"
    + "H3,2011,2011,Re-Export,842,0,0,100001,1,100\n"
    + "H3,2011,201101,Export,842,0,0,100001,1,100\n"
    + "H3,2011,2011,Export,842,0,0,10,1,100\n"
    + "H3,2011,2011,Export,97,0,0,100001,1,100\n"
    + "H3,2011,2011,Export,152,0,0,100001,1,100\n"
    + "H3,2011,2011,Import,276,251,0,200001,,60\n"
    + "H3,2011,2011,Import,276,97,0,200001,,60\n"
    + "H3,2011,2011,Import,276,837,0,200001,,7.5\n"
    + "H3,2011,2011,Import,276,838,0,200001,,7.5\n"
    + "H4,2012,2012,Import,276,0,0,200002,,200\n"
    + "".join(f"H3,2010,2010{month:02},Import,724,0,0,100001,,1\n" for month in range(1, 13))
    + "H3,2011,2011,Import,724,0,0,100001,,36\nH4,2012,201201,Import,724,0,0,100001,,5\n",
    "comtrade/BACI_HS07_Y2010_V1.csv": """
        t,i,j,k,v,q
        2010,36,392,100001,1,1
        2011,36,392,100001,5,1
        2011,36,152,100001,9,1
        """,
    "wiod/plain.csv": """
        year,from_country,from_industry,to_country,to_industry,value
        2010,CHL,a,CHL,b,30
        2010,USA,a,CHL,b,10
        2010,CHL,a,USA,b,90
        2010,CHL,b,CHL,CONS_h,500
        2010,CHL,c,CHL,b,0
        """,
    "firms/a_2020.csv": "firm_id,year,sales,employment\n007,2010,1,5\nDE5,2010,3,\n,2010,9,9\n",
    "firms/a_2021.csv": "firm_id,year,sales,employment\n007,2010,2,\n",
    "amadeus/vintage1.csv": """
        bvdid,closdate,conscode,orig_units,opre,empl,toas
        DE1,20110331,U1,units,10,4,
        DE1,20101130,U1,units,11,5,
        DE1,20101231,C2,units,99,99,
        DE2,20110531,LF,units,20,,
        DE2,20110601,LF,units,21,,
        DE3,20101231,U1,units,30,-1,
        DE3,20111231,U1,units,30,1,
        DE4,20101231,U1,units,40,1,1200
        DE4,20111231,U1,thousands,40,1,1100000
        DE5,20101231,U1,units,50,1,
        """,
    "amadeus/vintage2.csv": "bvdid,closdate,conscode,opre,empl\nDE1,20101130,U1,12,\n",
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    settings = 'home = "Chile"\nwinsorize = 0\nvat_rate = 0.2\nreject_share = 0.2\nhs_revision = 2007'
    settings += "\n[links]\ncap_at_sales = false\nfirm_definition = false"  # these have their own tests
    return built(tmp_path_factory.mktemp("rules"), FILES, settings)


def taken(study, source):
    return dict(
        query(
            study,
            f"select rule, rows_in - rows_out from sample_ledger where source = '{source}' and rows_in != rows_out",
        )
    )


def test_links(study):
    assert query(study, "select seller_id, buyer_id, value from firm_links order by 1") == [
        ("007", "7", 100),
        ("B", "7", 300),
    ]
    assert taken(study, "firm_to_firm") == {
        "unreadable": 1,
        "no year, seller or buyer": 1,
        "self-link": 1,
        "summed by pair, year and reporter": 1,
        "sum is not positive": 1,
        "both sides report": 1,
    }
    assert query(study, "select file, line from rejected_rows") == [("firm_to_firm/invoices.csv", 6)]


def test_an_unknown_market_keeps_its_weight(study):
    assert query(study, "select country, product, weight from trade_weights order by 1") == [
        ("PER", "100009", 0.25),
        ("USA", "100001", 0.5),
        ("ZZZ", "100001", 0.25),
    ]
    assert query(study, "select matched_share from market_match where year = 2010") == [(0.5,)]
    assert query(study, "select code from unmatched_codes order by 1") == [("100009",), ("Areas, nes",), ("PER",)]


def test_customs_are_converted_by_weights(study):
    assert query(study, "select product, value from firm_trade where year = 2012 order by 1") == [
        ("200001", 30),
        ("200003", 10),
    ]


def test_market_shocks(study):
    assert {
        row[:3]: row[3] for row in query(study, "select flow, country, year, shock from market_shocks")
    } == pytest.approx(
        {
            ("import", "USA", 2011): log(4 / 2),  # 200/50 against (120 - 20)/(60 - 10)
            ("export", "DEU", 2012): log(150 / 75),  # three quarters of 200, against France and two areas
            ("export", "ESP", 2011): log(36 / 12),  # a year against twelve months; January 2012 alone gives none
            ("import", "AUS", 2011): log(5),  # BACI, without the exports to Chile
            ("export", "JPN", 2011): log(5),
        }
    )
    assert (
        taken(study, "comtrade").items()
        >= {
            "BACI counts for both countries": -3,
            "breakdown of a total": 1,
            "part of a flow": 1,
            "not a six-digit code": 1,
            "not a single country": 2,
            "reported by home": 2,
            "also in another revision": 1,
            "flow is in another row": 2,
            "month of a year that is there whole": 1,
        }.items()
    )


def test_firm_shocks(study):
    rows = query(
        study,
        "select import_direct, import_upstream, import_coverage from firm_shocks where year = 2011 order by firm_id",
    )
    assert rows == [pytest.approx(row) for row in [(log(2) / 2, 0, 0.5), (0, log(2) / 8, 0), (0, 0, 0)]]


def test_proxies_from_a_plain_table(study):
    assert query(study, "select country, industry, down_im, im, up_ex, ex from supply_chain_proxies order by 1, 2") == [
        ("CHL", "a", 0.25, 0, 0, 0.75),
        ("CHL", "b", 0, 0.25, 0.75, 0),
        ("CHL", "c", None, None, None, None),
    ]


@pytest.mark.slow
def test_national_tables_in_the_plain_layout_tell_no_exports(tmp_path):
    cells = "".join(f"2010,{origin},a,{c},b,10\n" for c in ("CHL", "PER") for origin in (c, "ROW"))
    study = built(tmp_path, {"wiod/a.csv": "year,from_country,from_industry,to_country,to_industry,value\n" + cells})
    assert (
        query(study, "select im, ex, up_ex from supply_chain_proxies where industry = 'b'") == [(0.5, None, None)] * 2
    )


def test_firm_panel(study):
    assert query(study, "select firm_id, year, country, sales, employment from firm_panel order by 1, 2") == [
        ("007", 2010, None, 2, 5),
        ("DE1", 2010, "DEU", 12, 5),
        ("DE2", 2010, "DEU", 20, None),
        ("DE2", 2011, "DEU", 21, None),
        ("DE5", 2010, None, 3, None),
    ]
    assert taken(study, "amadeus") == {
        "firm has impossible accounts": 2,
        "firm has an error of units": 2,
        "another filing is preferred": 2,
        "firm and year are in firms": 1,
        "merged by firm and year": 1,
    }
