"""Every ordinary way of saving one table gives the same raw rows."""

import bz2
import gzip
import json
import lzma
import unicodedata
from datetime import date

import polars as pl
import pytest
import rdata

from tests.ingest.writers import for_r, package, r_data, xlsb, xlsx, zipped
from tests.support import block, ingest
from tradewake.ingest.reader import packages
from tradewake.ingest.reader.text import TextSheet

pytestmark = pytest.mark.slow

HEADER = ["year", "firm_id", "flow", "product", "country", "value"]
ROWS = [
    (2010, "007", "import", "090111", "USA", 1234.5),
    (2010, "7", "export", "852812", "NAM", 0.123456789012),
    (2011, "Peña", "import", "010121", "DEU", -2000000.0),
]
FRAME = pl.DataFrame(ROWS, HEADER, orient="row")
CSV = FRAME.write_csv()
TOP, *LINES = CSV.splitlines()


def lines(*parts):
    return "\n".join(parts) + "\n"


def changed(**columns):
    return FRAME.with_columns(pl.Series(name, values) for name, values in columns.items())


FORMS = {
    "plain": CSV,
    "mark": CSV.encode("utf-8-sig"),
    "utf-16": CSV.encode("utf-16"),
    "utf-16 without a mark": CSV.replace(",", "\t").encode("utf-16-le"),
    "utf-16 big-endian": CSV.encode("utf-16-be"),
    "latin-1": CSV.encode("latin-1"),
    "utf-8 joined to latin-1": changed(note=["é", "é", ""]).write_csv().encode().replace("ñ".encode(), b"\xf1"),
    "accents apart from their letters": unicodedata.normalize("NFD", CSV),
    "a row of dashes": lines(TOP, ",,,,-,-", *LINES),
    "windows line ends": CSV.replace("\n", "\r\n").encode(),
    "old mac line ends": CSV.replace("\n", "\r").encode(),
    "mixed line ends": CSV.replace("\n", "\r\n", 2).encode(),
    "no last line end": CSV.rstrip(),
    "semicolons and decimal commas": FRAME.write_csv(separator=";", decimal_comma=True),
    "quoted decimal commas": FRAME.write_csv(decimal_comma=True),
    "pipes": FRAME.write_csv(separator="|"),
    "spaces": FRAME.write_csv(separator=" "),
    "all quoted": FRAME.write_csv(quote_style="always"),
    "padded": CSV.replace(",", " , "),
    "excel's separator line": "sep=;\n" + FRAME.write_csv(separator=";"),
    "titles": lines("Customs extract, 2010-11", "", '"made\nby hand"', TOP, *LINES),
    "blank rows": lines(TOP, "", LINES[0], ",,,,,", "  ", *LINES[1:], "", ",,,,,"),
    "footer": lines(TOP, *LINES, "", "Total,,,,,-1998765.4", "Source: national customs, 2012", "(3 rows)"),
    "joined batches": lines(TOP, LINES[0], "\ufeff" + TOP.upper(), *LINES[1:]),
    "trailing separators": CSV.replace("\n", ",\n"),
    "trailing separators on rows": lines(TOP, *(line + "," for line in LINES)),
    "trailing separator on the header": lines(TOP + ",", *LINES),
    "header with line breaks": lines('YEAR,"Firm\nID", Flow ,PRODUCT,Country,"Value\n"', *LINES),
    "row names without a heading": lines(TOP, *(f"{i},{line}" for i, line in enumerate(LINES, 1))),
    "row names": FRAME.with_row_index("").write_csv(),
    "other columns with line breaks": changed(note=['a "b"\n\nc', "d,e", ""]).write_csv(),
    "words": changed(flow=["IMPORTS", " X ", "Importación"]).write_csv(),
    "codes": changed(product=["90111", "8528.12", "010121"], country=["US", "NA", "de"]).write_csv(),
    "names and numbers": changed(country=["842", "Namibia", "Alemania"]).write_csv(),
    "thousands": changed(value=["1,234.50", "0.123456789012", "(2,000,000)"]).write_csv(),
    "continental thousands": changed(value=["1.234,5", ",123456789012", "−2 000 000 €"]).write_csv(separator=";"),
    "kept zeros": changed(firm_id=['="007"', "7.0", "Peña"]).write_csv(),
    "dates": changed(year=["31/12/2010", "1.1.2010", "05-Mar-11"]).rename({"year": "date"}).write_csv(),
    "gzip": gzip.compress(CSV.encode()),
    "bzip2": bz2.compress(CSV.encode()),
    "xz": lzma.compress(CSV.encode()),
    "zip": zipped(
        {"a/1.csv": lines(TOP, LINES[0]), "a/2.csv": lines(TOP, *LINES[1:]), "README.txt": "x", "__MACOSX/._1": "x"}
    ),
    "parquet": FRAME.write_parquet,
    "typed parquet": changed(
        year=[date(2010, 1, 1), date(2010, 12, 31), date(2011, 5, 5)], product=[90111.0, 852812.0, 10121.0]
    ).write_parquet,
    "json": FRAME.write_json(),
    "json lines": FRAME.write_ndjson(),
    "json answer": json.dumps({"count": 3, "data": FRAME.to_dicts(), "error": ""}).encode("utf-16"),
    "xlsx": xlsx(
        {
            "Notes": [["About"]],
            "Data": [["Title"], [], [None, *HEADER], *([None, *row] for row in ROWS), [], ["Source: us"]],
        }
    ),
    "xlsb": xlsb("Data", [HEADER, *ROWS]),
    "stata": package("dta", FRAME),
    "stata with labels": package(
        "dta",
        changed(flow=[1, 2, 1], country=[225, 159, 563]),
        variable_value_labels={
            "flow": {1: "import", 2: "export"},
            "country": {225: "USA", 159: "Namibia", 563: "Germany"},
        },
    ),
    "spss": package("sav", FRAME),
    "sas transport": package("xport", FRAME),
    "rdata": r_data(customs=FRAME),
    "rds": lambda path: rdata.write_rds(path, for_r(FRAME)),
}


def customs(raw):
    return sorted(raw(f"select {', '.join(HEADER)} from raw.customs"))


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_rows(form):
    assert customs(ingest({"customs/año [2010]/it's *.xls": FORMS[form]})) == ROWS


@pytest.mark.parametrize(
    "form", ["plain", "latin-1", "semicolons and decimal commas", "titles", "trailing separators", "gzip"]
)
def test_regular_text_is_read_in_one_pass(form, monkeypatch):
    monkeypatch.setattr(TextSheet, "rows", lambda *_: pytest.fail("the careful way was taken"))
    assert customs(ingest({"customs/a.csv": FORMS[form]})) == ROWS


def test_stata_is_read_in_chunks(monkeypatch):
    monkeypatch.setattr(packages, "CELLS_AT_ONCE", 2 * len(HEADER))
    assert customs(ingest({"customs/a.dta": FORMS["stata"]})) == ROWS


def test_what_is_no_data_is_passed_over():
    others = [
        "~$a.xlsx",
        ".~lock.a.csv#",
        ".DS_Store",
        ".git/x",
        "Thumbs.db",
        "README.txt",
        "codebook.pdf",
        "old/b.csv",
    ]
    raw = ingest({"customs/a.csv": CSV} | {f"customs/{name}": "words" for name in others}, 'ignore = "old/*"')
    assert customs(raw) == ROWS
    assert raw("select count(*) from raw.files where layout = 'passed over'") == [(3,)]


def test_each_row_keeps_its_file_and_each_file_its_hash():
    raw = ingest({"customs/a.csv": CSV, "firms/b.csv": "firm_id,year\nA,2010\n"})
    assert raw("select file, sha256, rows_loaded, firm_id from raw.files join raw.firms using (file_id)") == [
        ("firms/b.csv", "60f08d7a776e2bdb0d31dc3a684192e64457feeef930875182ded61a21a55792", 1, "A")
    ]


def test_a_late_accent_decides_the_encoding():
    text = "firm_id,year\n" + "A,2010\n" * 700_000 + "Peña,2011\n"
    raw = ingest({"firms/a.csv": text.encode("cp1252")})
    assert raw("select count(*), max(firm_id) from raw.firms") == [(700_001, "Peña")]
    assert "cp1252" in raw.warnings[0]


def test_a_late_decimal_comma_decides_the_earlier_points():
    raw = ingest({"firms/a.csv": "firm_id,year,sales\n" + "A,2010,1.500\n" * 9000 + 'B,2010,"1.234,5"\n'})
    assert raw("select distinct sales from raw.firms order by 1") == [(1234.5,), (1500,)]


@pytest.mark.parametrize("code_page", ["gb18030", "cp1251", "cp1250"])
def test_the_words_of_a_mapping_reveal_the_code_page(code_page):
    void = {"gb18030": "作废发票", "cp1251": "отменён", "cp1250": "zrušené řádky"}[code_page]
    text = f"firm_id,year,status\nA,2010, {void}\nB,2010,ok\n"
    raw = ingest({"firms/a.csv": text.encode(code_page)}, block("firms", f'drop = {{ status = ["{void}"] }}'))
    assert sorted(raw("select firm_id, is_dropped from raw.firms")) == [("A", True), ("B", False)]


def test_a_mapping_can_supply_all_that_a_file_lacks():
    settings = block(
        "customs",
        'header = ["who", "kind", "hs", "where", "k"]',
        """columns = { firm_id = "who", flow = "kind", product = "hs", country = "where", value = "k" }""",
        """values = { flow = { "1" = "import" }, country = { "Côte d'Or" = "GHA" }, value = { "x" = "" } }""",
        "scale = { value = 1000 }",
    )
    raw = ingest({"customs/year=2012/a.csv": "A,1,90111,Côte d'Or,1.5\nB,1,90111,Peru,x\n"}, settings)
    assert customs(raw) == [(2012, "A", "import", "090111", "GHA", 1500), (2012, "B", "import", "090111", "PER", None)]


def test_the_same_rows_in_another_form_are_a_copy():
    raw = ingest(
        {
            "customs/a.csv": CSV,
            "customs/a.dta": FORMS["stata"],
            "customs/b.csv": CSV,
            "customs/c.csv": CSV.replace("1234", "1"),
        }
    )
    assert raw("select file, copy_of from raw.files order by file_id") == [
        ("customs/a.csv", None),
        ("customs/a.dta", 1),
        ("customs/b.csv", 1),
        ("customs/c.csv", None),
    ]
    assert len(raw.warnings) == 2


@pytest.mark.parametrize(
    ("text", "settings", "warning"),
    [
        ("firm_id,year,material\nA,2010,1\n", "", '`columns = { materials = "material" }`'),
        ("firm_id,year\n", "", "no rows"),
        ("firm_id,year,sales\nA,2010\nB,2010,1\n", "", "line 2, end early"),
        ('firm_id,year,sales\nA,2010,"1,200"\n', "", "taken to mark thousands"),
        ("firm_id,year\nA,2010\nSource: us\n", "", "line 3 on was taken for a footer"),
        ("firm_id,year\nA,2010\n", block("firms", 'files = "b*"'), "no file in extracts/firms matches"),
        ("firm_id,year\nA,2010\n", block("firms", "drop = { year = [2009] }"), "`drop` matches no row"),
    ],
)
def test_what_might_be_a_mistake_is_warned_of(text, settings, warning):
    (given,) = ingest({"firms/a.csv": text}, settings).warnings
    assert warning in given


def test_a_file_named_like_a_note_is_loaded_if_it_holds_data():
    assert customs(ingest({"customs/exports.log": CSV})) == ROWS


@pytest.mark.parametrize(
    ("pattern", "ignored"),
    [
        ("c*", ["c.csv"]),
        ("old/*", ["old/2010/b.csv"]),
        ("old/", ["old/2010/b.csv"]),
        ("**/B.csv", ["old/2010/b.csv"]),
        ("a[1].*", ["a[1].csv"]),
        ("customs/**/?.csv", ["c.csv", "old/2010/b.csv"]),
    ],
)
def test_patterns(pattern, ignored):
    raw = ingest({f"customs/{name}": CSV for name in ("a[1].csv", "c.csv", "old/2010/b.csv")}, f'ignore = "{pattern}"')
    assert raw("select file[9:] from raw.files where layout = 'passed over' order by 1") == [
        (name,) for name in ignored
    ]


@pytest.mark.parametrize(
    ("code_page", "region"), [("cp1251", "Новосибирская область"), ("gb18030", "广东省深圳市南山区")]
)
def test_another_script_is_guessed_with_a_warning(code_page, region):
    raw = ingest({"firms/a.csv": ("firm_id,year,region\n" + f"A,2010,{region}\n" * 20).encode(code_page)})
    assert raw("select distinct region from raw.firms") == [(region,)]
    assert "set `encoding`" in raw.warnings[0]


def test_a_workbook_as_wide_as_a_world_table():
    rows = [[*HEADER, *(f"x{i}" for i in range(2700))], *([*row, *range(2700)] for row in ROWS)]
    assert customs(ingest({"customs/a.xlsx": xlsx({"a": rows})})) == ROWS


def test_an_old_stata_file_is_taken_for_western_with_a_warning():
    raw = ingest({"customs/a.dta": lambda path: FRAME.to_pandas().to_stata(path, version=114)})
    assert customs(raw) == ROWS
    assert "read as cp1252, which gives 'Peña'" in raw.warnings[0]


def test_a_row_without_its_year_is_kept_in_one_reading_of_the_file(monkeypatch):
    monkeypatch.delattr("tradewake.ingest.rows._Writer.carefully")
    raw = ingest({"firm_to_firm/a.csv": "year,seller_id,buyer_id,value\n2010,A,B,1.5\n,A,C,'2\nNA,A,D,4\n"})
    assert raw("select year, buyer_id, value from raw.firm_to_firm order by 2") == [
        (2010, "B", 1.5),
        (None, "C", 2),
        (None, "D", 4),
    ]
