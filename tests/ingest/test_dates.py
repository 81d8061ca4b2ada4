"""A row's year, and months and quarters where a year is expected."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import polars as pl
import pyarrow.parquet as pq
import pytest

from tests.ingest.writers import package, r_columns, xlsx
from tests.support import block, ingest
from tradewake.core import sql
from tradewake.core.errors import TradewakeError
from tradewake.ingest.periods import named_period


def links(*dates):
    return pl.DataFrame({"date": dates, "seller_id": "A", "buyer_id": "B", "value": 1.0})


def read(content, *settings, name="a"):
    raw = ingest({f"firm_to_firm/{name}": content}, block("firm_to_firm", *settings))
    return raw("select year, date_month from raw.firm_to_firm"), " ".join(raw.warnings)


def test_statas_leap_seconds():
    """By Stata's manual, 24 leap seconds had been added by 2011."""
    midnight = (date(2011, 1, 1) - date(1960, 1, 1)).days * 86_400_000.0 + 24_000
    content = package("dta", links(midnight - 1000, midnight), variable_format={"date": "%tC"})
    assert read(content) == ([(2010, 12), (2011, 1)], "")


def test_a_business_day_is_no_year():
    with pytest.raises(TradewakeError, match="business day 2010"):
        read(package("dta", links(2010.0), variable_format={"date": "%tbsimple"}))


@pytest.mark.parametrize(
    ("cells", "settings", "expected"),
    [
        ((2001, 912, 9903), ['date_format = "YYMM"'], [(2020, 1), (2009, 12), (1999, 3)]),
        ((120, 1209), ['date_format = "MMYY"'], [(2020, 1), (2009, 12)]),
        (("6503",), ['date_format = "YYMM"', "century = 1900"], [(1965, 3)]),
        (("200115",), ['date_format = "YYMMDD"'], [(2020, 1)]),
        (("2010/11", "2011-12", "FY1999/2000"), ['fiscal_year = "end"'], [(2011, None), (2012, None), (2000, None)]),
        (("2010/11", "2012"), ['fiscal_year = "start"'], [(2010, None), (2012, None)]),
        (("FY2011", "Q3 2012", "2013-T1", "2014h2", "2015w52"), [], [(year, None) for year in range(2011, 2016)]),
        (("2010-11",), [], [(2010, 11)]),
        (("2010-11", "2010-12"), [], [(2010, 11), (2010, 12)]),
        (("2010-11", "2011-12"), ['date_format = "YYYYMM"'], [(2010, 11), (2011, 12)]),
        ((2001, 2012), [], [(2001, None), (2012, None)]),
        (("2011-01-01T00:30:00+01:00", "2010-12-31T23:30:00-03:00"), [], [(2011, 1), (2010, 12)]),
        (("2010-12-31T23:30:00Z",), ['time_zone = "Europe/Brussels"'], [(2011, 1)]),
    ],
)
def test_years_in_text(cells, settings, expected):
    assert read(links(*cells).write_csv(), *settings) == (expected, "")


@pytest.mark.parametrize(
    ("header", "cells", "name", "settings", "remedy"),
    [
        ("date", ("2010/11", "2011/12"), "a", [], 'fiscal_year = "end"` as 2011'),
        ("date", ("2012-13",), "a", [], 'fiscal_year = "start"` reads it as 2012'),
        ("year", ("2010-11",), "a", [], 'date_format = "YYYYMM"'),
        ("fech", (2001, 2012), "expo_2020.csv", [], 'date_format = "YYMM"'),
        ("year", (1901, 1912), "a", [], 'date_format = "YYMM"'),
        ("year", (1911, 2001), "a", [], 'date_format = "YYMM"'),
        ("year", (1801,), "a", [], "`date_format` for YYMM"),
        ("year", (2013,), "a", ['date_format = "YYMM"'], "not yymm"),
    ],
)
def test_questions_of_years(header, cells, name, settings, remedy):
    with pytest.raises(TradewakeError, match=remedy):
        read(links(*cells).rename({"date": header}).write_csv(), f'columns.date = "{header}"', *settings, name=name)


def test_years_that_may_be_months_are_warned_of_unless_a_later_row_or_the_setting_tells():
    assert "months of 2020" in read(links(2001, 2012).write_csv(), name="vat_2020.csv")[1]
    assert read(links(2001, 2012).write_csv(), 'date_format = "YYYY"', name="vat_2020.csv")[1] == ""
    assert read(links(*[2001] * 6000, 2013).write_csv(), name="vat_2020.csv")[1] == ""


def test_a_bare_year_as_a_closing_date_is_its_last_day():
    raw = ingest({"amadeus/a.csv": "bvdid,closdate,opre\nA,20110331,1\nB,2011,1\n"})
    assert raw("select closing_date from raw.amadeus") == [(date(2011, 3, 31),), (date(2011, 12, 31),)]


NEW_YEAR = datetime(2011, 1, 1, tzinfo=ZoneInfo("Europe/Brussels"))
INSTANTS = {
    "parquet": links(NEW_YEAR.astimezone(UTC)).write_parquet,
    "spark": lambda path: pq.write_table(
        links(NEW_YEAR.astimezone(UTC)).to_arrow(), path, use_deprecated_int96_timestamps=True, store_schema=False
    ),
    "r": r_columns(links(NEW_YEAR.timestamp()), date={"class": ["POSIXct", "POSIXt"], "tzone": [""]}),
    "text": links("2010-12-31T23:00:00Z").write_csv(),
}


@pytest.fixture(params=["America/Santiago", "Asia/Tokyo"])
def machine(request, monkeypatch):
    def connect():
        return sql.connect().execute(f"set TimeZone = '{request.param}'")

    monkeypatch.setattr("tests.support.connect", connect)


@pytest.mark.parametrize("form", INSTANTS)
def test_instants_without_a_zone(form, machine):
    rows, warning = read(INSTANTS[form])
    assert rows == [(2010, 12)] and "`time_zone =" in warning
    assert read(INSTANTS[form], 'time_zone = "Europe/Brussels"') == ([(2011, 1)], "")


def test_instants_that_leave_no_doubt(machine):
    named = {"class": ["POSIXct", "POSIXt"], "tzone": ["Europe/Brussels"]}
    for content in (
        links(NEW_YEAR).write_parquet,
        r_columns(links(NEW_YEAR.timestamp()), date=named),
        links(datetime(2011, 1, 1, tzinfo=UTC)).write_parquet,
        links(datetime(2011, 1, 9, 15, tzinfo=UTC)).write_parquet,
    ):
        assert read(content) == ([(2011, 1)], "")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, (2010, "q1")) for name in ["a_2010q1.csv", "2010/Q1.dta", "a 1T 2010.csv", "2010_trim1.csv"]),
        *((name, (2010, "m3")) for name in ["a201003.csv", "2010/03/a.csv", "a_2010m3", "03-2010.csv", "marzo_2010"]),
        ("a.xlsx, sheet 'March'", (None, "m3")),
        *((name, None) for name in ["a_2010.csv", "a_2010_2011.csv", "a_2010_v2.csv", "a_2010_1.csv", "market.csv"]),
    ],
)
def test_periods_in_names(name, expected):
    assert named_period(f"firms/{name}") == expected


ACCOUNTS = "firm_id,year,sales\nA,2010,5\n"
SPLIT = {
    "in the cell": {"firms/a.csv": "firm_id,date,sales\nA,2010Q1,5\nA,2010Q2,5\n"},
    "in a column": {"firms/a.csv": "firm_id,year,Trimestre,sales\nA,2010,1,5\nA,2010,2,6\n"},
    "in equal files": {"firms/a_2010q1.csv": ACCOUNTS, "firms/a_2010q2.csv": ACCOUNTS},
    "beside the whole year": {"firms/a_2010.csv": ACCOUNTS, "firms/a_2010q4.csv": ACCOUNTS.replace("5", "2")},
    "in sheets": {"firms/a.xlsx": xlsx({name: [["firm_id", "year"], ["A", 2010]] for name in ("Jan", "Feb")})},
    "amadeus": {"amadeus/a.csv": "bvdid,closdate,opre\nA,20100331,1\nA,20100630,1\nA,20100930,1\n"},
    "regions": {"regions/a.csv": "region,date,jobs\nN,2010-01,5\nN,2010-02,6\n"},
    "firm_variables": {"firm_variables/a.csv": "firm_id,year,month,assets\nA,2010,1,5\nA,2010,2,6\n"},
    "macro": {"macro/a.csv": "country,year,quarter,output\nCHL,2010,1,5\nCHL,2010,2,5\n"},
    "ownership": {"ownership/a.csv": "firm_id,owner_id,date,stake\nA,B,2010-03-31,30\nA,B,2010-12-31,30\n"},
    "exchange_rates": {"exchange_rates/a.csv": "currency,year,per_usd\nCLP,2010m1,500\nCLP,2010m2,510\n"},
    "sector_imports": {f"sector_imports/2010_0{n}.csv": f"sector,year,value\nC,2010,{n}\n" for n in (1, 2)},
}


@pytest.mark.parametrize("case", SPLIT)
def test_a_yearly_source_is_refused_several_periods(case):
    with pytest.raises(TradewakeError, match=r"several periods of 2010.*takes one row a year"):
        ingest(SPLIT[case])


def test_keeping_one_period_is_a_remedy():
    raw = ingest(SPLIT["in a column"], block("firms", "drop.trimestre = [1]"))
    assert raw("select sales from raw.firms where not is_dropped") == [(6,)]
    assert "taken for a whole year" in raw.warnings[0]


def test_what_is_no_period():
    panel = "firm_id,year,sales\nA,2009,{0}\nA,2010,{0}\n"
    files = {
        "firms/closings.csv": "firm_id,date\nB,2010-03-31\nC,2010-12-31\nB,2011-03-31\n",
        "firms/fetched_2010_05.csv": panel.format(1),
        "firms/fetched_2010_09.csv": panel.format(2),
        "amadeus/a.csv": "bvdid,closdate,nr_months\nA,20100331,3\nA,20100630,3\nA,20101231,12\n",
        "sector_imports/a.csv": "sector,year,value\nC,2010q1,1\nC,2010q2,1\n",
    }
    assert ingest(files).warnings == []


def test_a_rare_change_of_closing_date_is_a_warning():
    rows = "firm_id,date\nF0,2010-03-31\n" + "".join(f"F{i},2010-12-31\n" for i in range(30))
    (warning,) = ingest({"firms/a.csv": rows}).warnings
    assert "F0 has rows for several periods of 2010" in warning


@pytest.mark.parametrize(
    ("header", "cells", "names", "copies"),
    [
        ("year", ("2010", "2010"), ("2010_01", "2010_02"), 0),
        ("date", ("2010q1", "2010q2"), "ab", 0),
        ("year,month", ("2010,1", "2010,2"), "ab", 0),
        ("year", ("2010", "2010"), ("2010_01", "2010_01 copy"), 1),
        ("date", ("2010-01-05", "2010-01-05"), ("2010_01", "2010_02"), 1),
    ],
)
def test_equal_months_of_a_flow_are_no_copies(header, cells, names, copies):
    files = {
        f"firm_to_firm/{name}.csv": f"{header},seller_id,buyer_id,value\n" + f"{cell},A,B,1\n" * 12
        for name, cell in zip(names, cells, strict=True)
    }
    assert ingest(files)("select count(copy_of) from raw.files") == [(copies,)]


def test_the_quarters_of_products_are_periods_of_their_year():
    raw = ingest({"products/a.csv": "firm_id,date,product,sales,exports\nA,2010q1,x,1,0\nA,2010q2,x,1,0\n"})
    assert raw("select year, date_month from raw.products") == [(2010, 3), (2010, 6)]
