"""The user's own tables, and the further columns that a source keeps."""

import gzip
import re
from datetime import date

import polars as pl
import pytest

from tests.ingest.writers import package, r_data, xlsx
from tests.support import block, built, ingest, query
from tradewake.cli.inspection import inspect
from tradewake.core.errors import TradewakeError
from tradewake.warehouse.build import build

FRAME = pl.DataFrame(
    {
        "Firm ID": ["007", "8"],
        "year": [2010.0, 2011.0],
        "country": ["Germany", "US"],
        "product": [90111.0, 270900.0],
        "Pay (EUR)": [1234.5, None],
        "plants": [1.0, 2.0],
        "town": ["Las Condes", "Arica"],
        "zip": ["01234", "56789"],
        "industry": [111.0, 2011.0],
    }
)
NAMES = ["firm_id", "year", "country", "product", "pay_eur", "plants", "town", "zip", "industry"]
ROWS = [
    ("007", 2010, "DEU", "090111", 1234.5, 1, "Las Condes", "01234", "111"),
    ("8", 2011, "USA", "270900", None, 2, "Arica", "56789", "2011"),
]
PLAIN = FRAME.rename(dict(zip(FRAME.columns, NAMES, strict=True)))


def table(raw, name):
    return raw.connection.sql(f"from tables.{name}").pl()


@pytest.mark.parametrize(
    "content",
    [
        FRAME.write_csv(),
        gzip.compress(
            (
                "Our survey\n\n"
                + FRAME.write_csv(separator=";", decimal_comma=True, float_precision=None).replace(",0", "")
            ).encode()
        ),
        FRAME.write_parquet,
        FRAME.write_json(),
        package("dta", PLAIN),
        r_data(frame=PLAIN),
        xlsx({"a": [FRAME.columns, *FRAME.rows()]}),
    ],
    ids=["CSV", "continental", "Parquet", "JSON", "Stata", "R", "Excel"],
)
def test_every_format_gives_the_same_table(content):
    raw = ingest({"tables/My survey.v1": content, "tables/README.md": "# Notes"})
    found = table(raw, "my_survey")
    assert (found.columns, found.rows(), raw.warnings) == (NAMES, ROWS, [])
    assert found.schema["plants"] == pl.Int64


@pytest.mark.parametrize(
    ("cell", "kept"),
    [("14 Mar 2010", [date(2010, 3, 14)]), ("40251", [date(2010, 3, 14)]), ("2010q1", ["2010q1"]), ("2010", [])],
)
def test_a_date_gives_the_year_and_stays_if_it_says_more(cell, kept):
    assert ingest({"tables/t.csv": f"firm_id,date\na,{cell}"})("from tables.t") == [("a", 2010, *kept)]


def test_dates_answers_and_names_that_sql_or_the_reader_use():
    text = 'date,select,line,"a""; drop",is_state,年份\n2010-03-04,x,1,2,yes,3\n2011-03-05,y,2,3,No,4'
    found = table(ingest({"tables/order.csv": text}), '"order"')
    assert found.rows(named=True)[0] == {
        **{"year": 2010, "date": date(2010, 3, 4), "select": "x", "line": 1},
        **{"a_drop": 2, "is_state": True, "年份": 3},
    }


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("firm_id\n12\n13", [("12",), ("13",)]),
        ("region\nLas Condes\nPuerto Montt", [("Las Condes",), ("Puerto Montt",)]),
        ('"","a","b"\n"1",5,6\n"2",7,8', [(5, 6), (7, 8)]),
        ("aid,rate\nnone,5%\nNA,7.5 %\nsome,0", [("none", 5), (None, 7.5), ("some", 0)]),
        ("a b\n1.5 2\n3 4", [(1.5, 2), (3, 4)]),
        ("a,b\n" + "x,\n" * 200 + "y,2.5", [("x", None)] * 200 + [("y", 2.5)]),
    ],
    ids=["one column", "of names", "row numbers", "words and per cent", "spaces", "late values"],
)
def test_small_shapes(text, rows):
    assert table(ingest({"tables/t.csv": text}), "t").rows() == rows


@pytest.mark.parametrize(
    ("files", "phrase"),
    [
        ({"t.csv": "a,b\nx,1\ny,2\nz,few"}, "line 4: `b` holds 'few', which is not a number"),
        ({"t.csv": "x,2010,1\ny,2011,2"}, "no header"),
        ({"t.csv": "Pay,pay!\n1,2"}, "two columns would be called `pay`"),
        ({"t.csv": "country,a\nAtlantis,1"}, "not a country"),
        (
            {"t/1.csv": "a,b\nx,1", "t/2.csv": "a,b\nx,y"},
            "`b` holds number in tables/t/1.csv and text in tables/t/2.csv",
        ),
    ],
)
def test_what_is_unclear_is_refused(files, phrase):
    with pytest.raises(TradewakeError, match=re.escape(phrase)):
        ingest({f"tables/{name}": text for name, text in files.items()})


def test_a_folder_is_stacked_by_name_and_a_renamed_column_is_reported():
    files = {
        "tables/t/year=2010/a.csv": "firm_id,pay,note\na,1.5,",
        "tables/t/year=2011/a.csv": "note,wage,firm_id\nx,2,a",
    }
    raw = ingest(files)
    assert "it lacks `wage`" in raw.warnings[0]
    raw = ingest(files, block("tables", 'files = "t/year=2011/*"', 'columns.pay = "wage"'))
    assert raw("select firm_id, year, pay, note from tables.t") == [("a", 2010, 1.5, None), ("a", 2011, 2, "x")]
    assert not raw.warnings


def test_a_block_works_with_the_tables_own_names():
    text = "RUT,origin,product,state,Monto 2010,Monto 2011,b,c,junk\n"
    text += "1,Spain,pears,ok,5,-9,1,2,x\n2,Peru,figs,void,1,1,1,1,y"
    lines = [
        'columns = { firm_id = "RUT", amount = "Monto {year}" }',
        'types = { origin = "country", product = "text" }',
        'values.amount = { "-9" = "" }',
        "scale.amount = 1000",
        'sums.both = ["b", "c"]',
        'constants.wave = "first"',
        'drop.state = ["void"]',
        'unused = ["junk", "state"]',
    ]
    found = table(ingest({"tables/t.csv": text}, block("tables", *lines)), "t")
    shared = {"firm_id": "1", "origin": "ESP", "product": "pears", "both": 3, "wave": "first"}
    assert found.rows(named=True) == [shared | {"year": 2010, "amount": 5000}, shared | {"year": 2011, "amount": None}]


def test_tables_with_equal_keys_are_no_copies_but_one_saved_twice_is():
    one, other = ("firm_id,x\n" + "".join(f"f{i},{i + shift}\n" for i in range(12)) for shift in (0, 1))
    raw = ingest({"tables/a/1.csv": one, "tables/a/2.csv": other, "tables/a/3.csv": one, "tables/b.csv": one})
    assert (table(raw, "a").height, table(raw, "b").height, len(raw.warnings)) == (24, 12, 1)


LINKS = {
    "firm_to_firm/a.csv": "year,reporter_id,partner_id,side,value,Payment days\n2010,A,B,purchase,5,30",
    "firm_to_firm/b.csv": "year,seller_id,buyer_id,value\n2011,A,B,6",
}
KEEP = block("firm_to_firm", 'files = "a.csv"', 'keep = ["payment days"]')


def test_a_source_keeps_further_columns():
    rows = ingest(LINKS, KEEP)(
        "select seller_id, buyer_id, reported_by, value, payment_days from tables.firm_to_firm_rows"
    )
    assert rows == [("B", "A", "buyer", 5, 30), ("A", "B", None, 6, None)]
    with pytest.raises(TradewakeError, match="no column `payment days` to keep"):
        ingest(LINKS, KEEP.replace("a.csv", "*"))


@pytest.mark.slow
def test_tables_reach_sql_and_the_ledger_and_survive_a_build_that_reads_them_no_more(tmp_path):
    files = LINKS | {
        "tables/pay.csv": "firm_id,pay,state\nA,1.5,ok\nB,2,void\nC,3,ok\nD,x,ok",
        "tables/gdp.csv": "year,y\n2010,1",
    }
    settings = f"reject_share = 0.3\n{KEEP}\n" + block("tables", 'files = "pay*"', 'drop.state = ["void"]')
    study = built(tmp_path, files, settings)
    (study.extracts / "tables/gdp.csv").write_text("year,z\n2010,a")
    (study.extracts / "tables/tariffs.csv").write_text("industry,year,cut\n10,2010,0.5")
    steps = []
    build(study, steps.append)
    assert any(step.startswith("Unchanged tables/pay.csv") for step in steps)
    assert query(study, "select firm_id, pay from pay order by 1") == [("A", 1.5), ("C", 3)]
    assert query(study, "from tariffs") == [("10", 2010, 0.5)]
    assert query(study, "from gdp") == [(2010, "a")]
    assert query(study, "select sum(payment_days) from firm_to_firm_rows") == [(30,)]
    ledger = "select rule, rows_in, rows_out from sample_ledger where source = 'tables/pay' order by step"
    assert query(study, ledger) == [
        ("read", 4, 4),
        ("unreadable", 4, 3),
        ("copy of another file", 3, 3),
        ("dropped by the settings", 3, 2),
    ]
    (study.extracts / "tables/firm_panel.csv").write_text("a,b\nx,1")
    with pytest.raises(TradewakeError, match="a table `firm_panel`"):
        build(study)


def test_inspect_shows_a_table_under_its_own_names(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("Town name,Rain (mm)\nArica,0.5")
    inspect(tmp_path / "a.csv")
    shown = capsys.readouterr().out
    assert "Source: tables" in shown and re.search(r"town_name +rain_mm", shown) and "kept_" not in shown
