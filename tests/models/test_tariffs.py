"""Tariffs and unit values, in a study that is small enough to work out on paper."""

import json

import pytest

from tests.support import REAL, built, ingest, needs_real_files, query
from tradewake.core.errors import TradewakeError

FILES = {
    "concordances/a.csv": "H4,H3,weight\n010121,010110,1\n010130,010110,0.25\n010130,010190,0.75",
    "tariffs/1_bulk.csv": """
        NomenCode,Reporter_ISO_N,Year,ProductCode,Partner,Min_Rate,SimpleAverage
        H4,152,2012,010121,000,0,10
        H4,152,2012,010130,000,0,20
        H4,152,2012,020110,000,0,
        H4,152,2012,010121,032,0,1
        H4,152,2012,010121,P12,0,0
        H4,840,2012,020110,000,0,7
        H4,840,2012,020110,152,0,3
        H4,840,2012,020110,032,0,2
    """,
    "tariffs/2_query.csv": """
        Selected Nomen,Reporter,Product,Partner,Tariff Year,DutyType,Simple Average
        H3,152,20110,0,2011,BND,25
        H3,152,20110,0,2011,AHS,2
        H3,152,20110,0,2011,MFN,6
    """,
    "tariffs/3_own.csv": "year,product,rate\n2010,02011010,4\n2010,02011090,8\n2010,03,5",
    "customs/a.csv": """
        year,firm_id,flow,product,country,value,quantity,unit
        2010,A,export,020110,USA,100,10,kg
        2010,A,export,020110,USA,200,40,KG
        2010,A,export,020110,USA,50,,kg
        2010,A,export,020110,USA,50,1,head
        2011,A,export,020110,USA,90,1,head
        2012,A,export,010130,USA,80,8,head
    """,
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return built(tmp_path_factory.mktemp("tariffs"), FILES, 'home = "CHL"')


@pytest.mark.slow
def test_rates_are_placed_chosen_and_converted(study):
    assert query(study, "from tariffs order by all") == [
        (2010, None, None, "020110", 6),
        (2010, None, None, "03", 5),
        (2011, "import", None, "020110", 6),
        (2012, "export", "USA", "020110", 3),
        (2012, "import", "ARG", "010110", 1),
        (2012, "import", None, "010110", (10 + 20 * 0.25) / 1.25),
        (2012, "import", None, "010190", 20),
    ]


@pytest.mark.slow
def test_every_rate_left_out_is_in_the_ledger(study):
    lost = "select rule, rows_in - rows_out from sample_ledger where source = 'tariffs' and rows_in > rows_out"
    assert dict(query(study, lost)) == {
        "no rate": 1,
        "bound rate": 1,
        "group of countries": 1,
        "between other countries": 1,
        "another rate is preferred": 2,
    }


@pytest.mark.slow
def test_a_market_keeps_one_unit_and_a_split_code_its_price(study):
    rows = "select year, product, unit, quantity, unit_value, priced_share from firm_unit_values order by all"
    assert query(study, rows) == [
        (2010, "020110", "KG", 50, 6, 0.75),
        (2012, "010110", "HEAD", 2, 10, 1),
        (2012, "010190", "HEAD", 6, 10, 1),
    ]


def answer(partners, products):
    """As WITS has it: the keys put the product before the partner, and the lists the reverse."""
    lists = {"REPORTER": ["152"], "PARTNER": partners, "PRODUCTCODE": products, "TIME_PERIOD": ["2012"]}
    *series, period = ({"id": name, "values": [{"id": code} for code in codes]} for name, codes in lists.items())
    keys = {
        f"0:{k}:{j}": {"observations": {"0": [10 * k + j]}} for k in range(len(products)) for j in range(len(partners))
    }
    structure = {"dimensions": {"series": series, "observation": [period]}}
    return {"tariffs/a.json": json.dumps({"dataSets": [{"series": keys}], "structure": structure})}


def test_the_keys_of_the_api_find_their_lists_or_are_refused():
    raw = ingest(answer(["000", "032"], ["010121", "010130", "020110"]))
    assert raw("select country, product from raw.tariffs where rate = 21") == [("ARG", "020110")]
    with pytest.raises(TradewakeError, match="one partner at a time"):
        ingest(answer(["000", "032"], ["010121", "010130"]))


@needs_real_files
def test_a_real_answer_of_the_api():
    raw = ingest({"tariffs/a.json": REAL / "tariffs/wits_trains_sample.json"})
    found = (
        "select count(distinct product), avg(rate), max(rate), reporter, country, year, revision, duty from raw.tariffs"
    )
    assert raw(f"{found} group by all") == [(5388, pytest.approx(3.170444), 350, "USA", "WLD", 2017, 2017, "mfn")]
    assert not raw.warnings
