"""What cannot be read stops, with the file, the place and the remedy."""

import gzip
import io

import polars as pl
import pytest

from tests.ingest.writers import package, xlsx, zipped
from tests.support import block, ingest
from tradewake.core.errors import TradewakeError

TOP = "year,seller_id,buyer_id,value\n"
GOOD = TOP + "".join(f"2010,S{i},B{i},{i}.5\n" for i in range(300))
FRAME = pl.read_csv(io.StringIO(GOOD))


def cut_off(write):
    def half(path):
        write(path)
        path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])

    return half


REFUSED = {
    "missing column": (
        "year,seller_id,buyer_id,amount\n2010,A,B,1\n",
        "line 1",
        "`value` or `tax`",
        "amount",
        "[[extract]]",
    ),
    "word": (TOP + '2010,A,B,1\n\n2010,"A",B,lots\n', "line 4", "`value` holds 'lots'", "Correct the file"),
    "word below a field of two lines": ("t\n\n" + TOP[:-1] + ',note\n2010,A,B,1,"x\n\ny"\n2010,A,B,lots,z\n', "line 7"),
    "word far down": (GOOD + "2010,A,B,1\n" * 20_000 + "2010,A,B,?\n2010,A,B,1\n", "line 20302"),
    "word in a sheet": (xlsx({"VAT": [[], FRAME.columns, [2010, "A", "B", "lots"]]}), "sheet 'VAT', row 3", "lots"),
    "error in a cell": (
        xlsx({"a": [[], [None, *FRAME.columns], [1, 2010, "A", "B", "#N/A"], [2, 2010, "A", "B", "#DIV/0!"]]}),
        "row 4",
    ),
    "word in parquet": (FRAME.with_columns(value=pl.lit("lots")).write_parquet, "row 1", "lots"),
    "infinity": (FRAME.with_columns(value=float("inf")).write_parquet, "row 1", "inf"),
    "two-digit year": (TOP + "10,A,B,1\n", "line 2", "four-digit year"),
    "id that a spreadsheet rounded": (TOP + "2010,1.23457E+11,B,1\n", "line 2", "as text"),
    "id that a float rounded": (
        FRAME.with_columns(seller_id=pl.lit(761234567, pl.Float32)).write_parquet,
        "all its digits",
    ),
    "id that stata rounded": (
        lambda path: FRAME.with_columns(seller_id=pl.lit(761234567, pl.Float32)).to_pandas().to_stata(path),
        "all its digits",
    ),
    "ambiguous mark": (
        "year;seller_id;buyer_id;value\n2010;A;B;7\n2010;A;B;1.234\n",
        "line 3",
        '`decimal = ","` reads it as 1234',
    ),
    "mixed marks": ("year;seller_id;buyer_id;value\n2010;A;B;1,5\n2010;A;B;2,5\n2010;A;B;1.5\n", "line 4", "`decimal`"),
    "ambiguous date": (
        "date,seller_id,buyer_id,value\n03/04/11,A,B,1\n",
        "line 2",
        '`date_order = "ymd"` reads it as 2003',
    ),
    "separator in a number": (TOP + "2010,A,B,1,234.5\n", "line 2", "5 fields"),
    "separator in a number, before a column that is not read": (TOP[:-1] + ",a\n2010,A,B,1,234,x\n", "6 fields"),
    "cut-off line": (GOOD + "2010,S", "line 302", "cut off"),
    "cut-off year": (GOOD + "20", "line 302", "cut off"),
    "unclosed quote": (TOP[:-1] + ',note\n2010,A,B,1,"x\n2010,A,C,2,y\n', "line 2", "never closes"),
    "another header": (TOP + "2010,A,B,1\nyear,buyer_id,seller_id,value\n2010,A,B,1\n", "line 3", "new header"),
    "column twice": ("year,seller_id,buyer_id,value,value\n2010,A,B,1,2\n", "two columns are called `value`"),
    "empty": ("", "empty"),
    "error message": ("Rate limit exceeded.\nTry again later.\n", "Rate limit exceeded", "error message"),
    "error page": ("<!DOCTYPE html>\n<html><body>502, Bad gateway</body></html>", "error message"),
    "error in json": ('{"data": [], "error": "Too many requests"}', "Too many requests"),
    "nothing in json": ('{"data": [], "error": ""}', "no records"),
    "cut-off json": (FRAME.write_json()[:-40], "cut off"),
    "cut-off json lines": (FRAME.write_ndjson()[:-20], "cut off"),
    "cut-off gzip": (gzip.compress(GOOD.encode())[:-20], "cut off"),
    "cut-off zip": (zipped({"a.csv": GOOD})[:-40], "cut off"),
    "empty zip": (zipped({}), "no data file"),
    "cut-off parquet": (cut_off(FRAME.write_parquet), "cut off"),
    "cut-off stata": (cut_off(package("dta", FRAME)), "Fetch"),
    "cut-off workbook": (cut_off(xlsx({"a": [FRAME.columns, *FRAME.rows()]})), "cut off"),
    "cut-off utf-16": (GOOD.encode("utf-16")[:-1], "cut off"),
    "binary": (bytes(range(256)) * 9, "not text"),
    "bomb": (gzip.compress(b"0" * 120_000_000), "limits.unpacked_ratio"),
    "archive in archives": (gzip.compress(gzip.compress(gzip.compress(gzip.compress(GOOD.encode())))), "deep"),
    "stray value in the far corner": (
        xlsx({"a": [FRAME.columns, *[[]] * 100_000, [*[None] * 16_000, 1]]}),
        "limits.cells",
    ),
    "too many columns": (TOP[:-1] + ",x" * 30_000 + "\n", "limits.columns"),
    "long field": (TOP + f"2010,{'A' * 200_000},B,1\n", "limits.field_length"),
    "long field far down": (GOOD * 30 + f"2010,{'A' * 200_000},B,1\n", "limits.field_length"),
    "endless line far down": (GOOD * 30 + f"2010,{'A' * 5_000_000},B,1\n", "limits.field_length"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusal_names_file_place_and_remedy(case):
    content, *expected = REFUSED[case]
    with pytest.raises(TradewakeError) as refusal:
        ingest({"firm_to_firm/vat.csv": content})
    for words in ["firm_to_firm/vat.csv", *expected]:
        assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("case", "setting", "row"),
    [("ambiguous mark", 'decimal = ","', (2010, 1234)), ("ambiguous date", 'date_order = "dmy"', (2011, 1))],
)
def test_the_setting_that_is_named_settles_it(case, setting, row):
    raw = ingest({"firm_to_firm/vat.csv": REFUSED[case][0]}, block("firm_to_firm", setting))
    assert raw("select max(year), max(value) from raw.firm_to_firm") == [row]


def test_nine_digits_may_be_a_lost_zero_or_a_national_code():
    def products(*codes, settings=""):
        text = "year,firm_id,flow,country,value,product\n" + "".join(f"2010,A,import,USA,1,{code}\n" for code in codes)
        return sorted(
            code for (code,) in ingest({"customs/a.csv": text}, settings)("select left(product, 6) from raw.customs")
        )

    assert products("901110010", "8528120000") == ["090111", "852812"]
    assert products("090111000", "852812000") == ["090111", "852812"]
    with pytest.raises(TradewakeError, match="product_digits = 9"):
        products("852812000")
    assert products("852812000", settings=block("customs", "product_digits = 9")) == ["852812"]


def test_na_among_three_letter_codes_is_missing():
    raw = ingest({"firms/a.csv": "firm_id,year,country,sales\nA,2010,CHL,n.a.\nB,2010,NA,.\n"})
    assert raw("select country, sales from raw.firms order by firm_id") == [("CHL", None), (None, None)]


def test_a_stated_share_of_rows_may_be_rejected():
    files = {"firm_to_firm/vat.csv": TOP + "2010,A,B,lots\n\n2010,A\n" + GOOD[len(TOP) :]}
    raw = ingest(files, "reject_share = 0.01")
    assert raw("select line, reason from raw.rejects order by line") == [
        (2, "`value` holds 'lots', which is not a number"),
        (4, "it has 2 fields where the header has 4"),
    ]
    assert raw("select rows_loaded, rows_rejected, rows_skipped from raw.files") == [(300, 2, 1)]
    with pytest.raises(TradewakeError, match="2 of 302 rows"):
        ingest(files, "reject_share = 0.005")


def test_a_row_that_the_settings_drop_need_not_be_readable():
    raw = ingest(
        {"firm_to_firm/a.csv": TOP + "2010,A,B,void\n2010,A,B,1\n"}, block("firm_to_firm", 'drop = { value = "VOID" }')
    )
    assert raw("select value, is_dropped from raw.firm_to_firm order by 1") == [(1, False), (None, True)]


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("custom/a.csv", "", "Did you mean `customs`"),
        ("firm_to_firm/a\udcf1o.csv", "", "Rename it"),
        ("a.csv", "", "in no source's folder"),
        ("firm_to_firm/a.csv", block("vat"), "unknown source `vat`"),
        ("firm_to_firm/a.csv", block("firm_to_firm", 'columns = { amount = "value" }'), "Our name goes on the left"),
        ("firm_to_firm/a.csv", block("firm_to_firm", 'columns = { credit_notes = "cn" }'), "no column `cn`"),
        ("firm_to_firm/a.csv", block("firm_to_firm", 'drop = { status = "void" }'), "`drop` names the column `status`"),
        ("firm_to_firm/a.csv", block("firm_to_firm", 'constants = { year = "last" }'), "`year` is set to 'last'"),
        ("firm_to_firm/a.csv", block("firm_to_firm") + "\n" + block("firm_to_firm"), "two .* blocks apply"),
    ],
)
def test_misplaced_files_and_mistaken_mappings(name, settings, message):
    with pytest.raises(TradewakeError, match=message):
        ingest({name: GOOD}, settings)
