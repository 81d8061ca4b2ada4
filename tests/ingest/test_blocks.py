"""What an [[extract]] block can do, in any layout, and what is said of the columns that were not loaded."""

import re

import numpy as np
import polars as pl
import pytest

from tests.ingest.writers import package, xlsx, zipped
from tests.support import block, ingest
from tradewake.cli.inspection import inspect
from tradewake.core.errors import TradewakeError

FIRMS = "select firm_id, year, sales from raw.firms order by all"
WDI = """
    Country Name,Country Code,Indicator Name,Indicator Code,2010,2011,Own code
    Spain,ESP,People,SP.POP.TOTL,46,47,ESP
    Old Zaire,ZAR,People,SP.POP.TOTL,60,61,COD
"""
YEARS = xlsx(
    {"2010": [["firm_id", "sales"], ["a", 1]], "Y 2011": [["firm_id", "turnover"], ["a", 2]], "Notes": [["x"]]}
)


def refused(files, settings, phrase):
    with pytest.raises(TradewakeError, match=re.escape(phrase)):
        ingest(files, settings)


# Columns and drop


def test_drop_takes_the_files_own_column_in_a_layout_that_reshapes():
    raw = ingest({"macro/a.csv": WDI}, block("macro", 'drop = { "Country Name" = ["old zaire"] }'))
    assert raw("select value, is_dropped from raw.macro order by 1") == [
        (46, False),
        (47, False),
        (60, True),
        (61, True),
    ]


def test_drop_still_takes_our_name_for_what_were_columns():
    raw = ingest({"macro/a.csv": WDI}, block("macro", "drop = { year = [2010] }"))
    assert raw("select value from raw.macro where not is_dropped order by 1") == [(47,), (61,)]


def test_a_mapping_holds_in_a_layout_that_reshapes():
    raw = ingest({"macro/a.csv": WDI.replace("ZAR", "FRA")}, block("macro", 'columns = { country = "Own code" }'))
    assert raw("select country, year, publisher from raw.macro where value = 61") == [("COD", 2011, "WDI")]


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ('columns = { value = "2010" }', "no one column for `value`"),
        ('columns = { country = "ISO" }', "there is no column `ISO`"),
        ('drop = { "Country Nmae" = ["x"] }', "Did you mean `Country Name`"),
    ],
)
def test_what_cannot_apply_to_a_layout_is_refused(line, phrase):
    refused({"macro/a.csv": WDI}, block("macro", line), phrase)


def test_a_mapping_holds_in_a_layout_that_finds_columns_by_their_form():
    files = {"concordances/a.csv": "H4,H3,share\n010121,010110,0.25"}
    raw = ingest(files, block("concordances", 'columns = { weight = "share" }'))
    assert raw("select weight from raw.concordances") == [(0.25,)]


def test_a_factor_for_a_field_that_no_file_has_is_reported():
    raw = ingest({"firms/a.csv": "firm_id,year,sales\na,2010,1"}, block("firms", "scale = { capital = 1000 }"))
    assert raw.warnings == [
        "[[extract]] block 1: `scale` has `capital`, which is empty in all its files. Name the column under `columns`."
    ]


def test_a_factor_for_some_rows():
    rows = "2010,A,B,venta,1\n2010,A,C,compra,-2\n2011,A,C,compra,3"
    files = {"firm_to_firm/a.csv": f"year,reporter_id,partner_id,side,value\n{rows}"}
    lines = "scale = { value = -1 }", 'scale_where = { side = "Purchases", year = [2009, 2010] }'
    assert ingest(files, block("firm_to_firm", *lines))("select value from raw.firm_to_firm") == [(1,), (2,), (3,)]
    refused(files, block("firm_to_firm", lines[0], 'scale_where.side = "buying"'), "not sale or purchase")
    refused(files, block("firm_to_firm", lines[0], 'scale_where.reported_by = "buyer"'), "which this file lacks")
    refused(files, block("firm_to_firm", lines[1]), "there is no `scale`")


# Sums

PARTS = "firm_id;year;a;b;c\nx;2010;1.000,5;2;0,5\ny;2010;3;;1\nz;2010;;;\nw;2010;5;-9;1"
SUM = 'sums = { sales = ["a", "b", "-c"] }', 'values = { sales = { "-9" = "" } }', "scale = { sales = 10 }"


@pytest.mark.parametrize("footer", ["", "\nSource: the register"], ids=["quick", "careful"])
def test_a_sum_with_a_missing_part_is_missing_and_counted(footer):
    raw = ingest({"firms/a.csv": PARTS + footer}, block("firms", *SUM))
    assert raw("select sales from raw.firms order by firm_id") == [(None,), (10020,), (None,), (None,)]
    assert "3 rows have no `sales`" in raw.warnings[-1]


def test_missing_parts_can_count_as_zero_unless_all_are_missing():
    raw = ingest({"firms/a.csv": PARTS}, block("firms", *SUM, 'missing_in_sums = "zero"'))
    assert raw("select sales from raw.firms order by firm_id") == [(40,), (10020,), (20,), (None,)]
    assert not raw.warnings


def test_a_part_that_is_absent_or_unreadable_stops_the_build():
    refused({"firms/a.csv": PARTS}, block("firms", 'sums = { sales = ["a", "d"] }'), "there is no column `d`")
    refused({"firms/a.csv": PARTS.replace("-9", "x")}, block("firms", *SUM), "line 5: `b` holds 'x'")


# Sheets and names


def test_a_block_for_each_sheet():
    first = block("firms", 'sheet = "2010"', "constants = { year = 2010 }")
    second = block("firms", 'sheet = "Y 2011"', "constants = { year = 2011 }", 'columns = { sales = "turnover" }')
    raw = ingest({"firms/a.xlsx": YEARS}, f"{first}\n{second}")
    assert raw(FIRMS) == [("a", 2010, 1), ("a", 2011, 2)]
    assert raw.warnings == ["firms/a.xlsx, sheet '2010': no block names the sheets Notes, so they were not loaded."]
    refused({"firms/a.csv": "firm_id,sales\na,1"}, f"{first}\n{second}", "it has no sheets")
    refused({"firms/a.xlsx": YEARS}, f"{first}\n{first}", "two [[extract]] blocks apply")


def test_blocks_share_a_file_whose_flows_are_columns():
    files = {"customs/a.csv": "year,firm_id,product,country,fob,cif\n2010,a,090111,USA,5,7"}
    exports, imports = (
        block("customs", f'columns = {{ value = "{column}" }}', f'constants = {{ flow = "{flow}" }}')
        for column, flow in (("fob", "export"), ("cif", "import"))
    )
    raw = ingest(files, f"{exports}\n{imports}")
    assert raw("select flow, value from raw.customs order by 1") == [("export", 5), ("import", 7)]
    assert not raw.warnings
    refused(files, f"{exports}\n{imports.replace('cif', 'FOB')}", "two [[extract]] blocks apply")


def test_the_year_from_each_sheets_name_as_the_error_advises():
    book = xlsx(
        {f"Año {year}": [["firm_id", "sales"], ["a", year - 2009]] for year in (2010, 2011)} | {"Notes": [["x"]]}
    )
    with pytest.raises(TradewakeError) as error:
        ingest({"firms/a.xlsx": book})
    raw = ingest({"firms/a.xlsx": book}, block("firms", re.search("`(from_sheet.*?)`", str(error.value))[1]))
    assert raw(FIRMS) == [("a", 2010, 1), ("a", 2011, 2)]
    assert "Notes do not fit" in raw.warnings[0]


def test_fields_from_the_names_of_files_and_members():
    row = "firm_id,sales\na,{}".format
    files = {
        "firms/Enia_UK_86.csv": row(1),
        "firms/b.zip": zipped({"enia-Spain-87.v2.txt": row(2)}),
        "firms/README": "x",
    }
    settings = block("firms", 'from_file = "enia_{country}_{year}"', "century = 1900", 'values.country.UK = "GBR"')
    assert ingest(files, settings)("select country, year, sales from raw.firms order by year") == [
        ("GBR", 1986, 1),
        ("ESP", 1987, 2),
    ]
    refused({"firms/other.csv": row(1)}, settings, "its name does not fit `enia_{country}_{year}`")


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ('from_file = "{yaer}"', "Did you mean `year`"),
        ('from_sheet = "2010"', "names no field"),
        ('from_file = "{year}"\nconstants = { year = 2010 }', "so does another setting"),
        ('columns = { sales = "s{year}", capital = "k{country}" }', "the same fields"),
        ('sums = { industry = ["a", "b"] }', "not one of ours"),
        ('sums = { sales = ["-a", "b"] }', "starts with a minus"),
    ],
)
def test_a_block_that_contradicts_itself_is_refused(line, phrase):
    refused({}, block("firms", line), phrase)


# Wide to long

WIDE = """
    Our firms
    firm_id;industry;state;Sales 2010;Sales 2011;EMP_2011;sales_growth_2011
    a;1011;ok;1,5;2;7;0,3
    b;1012;ok;n.a.;4;;1
    firm_id;industry;state;Sales 2010;Sales 2011;EMP_2011;sales_growth_2011
    c;1012;ok;;;;
    d;1013;void;9;;;
"""
STUBS = 'columns = { sales = "sales{year}", employment = "emp_{year}" }'


def test_wide_years_become_rows_and_an_empty_year_none():
    raw = ingest({"firms/a.csv": WIDE}, block("firms", STUBS, 'drop = { state = ["void"] }'))
    assert raw("select firm_id, year, industry, sales, employment, is_dropped from raw.firms order by all") == [
        ("a", 2010, "1011", 1.5, None, False),
        ("a", 2011, "1011", 2, 7, False),
        ("b", 2011, "1012", 4, None, False),
        ("d", 2010, "1013", 9, None, True),
    ]
    assert raw("select rows_skipped from raw.files") == [(2,)]


def test_faults_in_a_wide_file_point_into_it():
    refused(
        {"firms/a.csv": WIDE.replace("n.a.", "x")}, block("firms", STUBS), "line 4: `sales in sales{year}` holds 'x'"
    )
    refused(
        {"firms/a.csv": WIDE}, block("firms", STUBS.replace("emp_", "staff")), "no column's name fits `staff{year}`"
    )
    refused({"firms/a.csv": WIDE.replace("firm_id", "rut")}, block("firms", STUBS), "there is no column `firm_id`")
    refused(
        {"firms/a.csv": WIDE.replace("EMP_2011", "sales.2011")},
        block("firms", 'columns.sales = "sales{year}"'),
        "both fit",
    )
    refused({"firms/a.csv": WIDE}, "", 'say `columns = { ... = "Sales {year}" }`')


def test_columns_headed_by_bare_years_in_a_workbook():
    book = xlsx({"Notes": [["see", "over"]], "Data": [["region", 2010, 2011], ["Maule", 5, 6]]})
    raw = ingest({"regions/a.xlsx": book}, block("regions", 'columns = { population = "{year}" }'))
    assert raw("select region, year, population from raw.regions") == [("Maule", 2010, 5), ("Maule", 2011, 6)]


def test_a_column_for_each_industry_and_a_block_for_each_variable():
    frame = pl.DataFrame({"year": [90, 91], "y312": [1.0, 1.2], "y312_i": [9.0, 9.0], "m312": [1.0, 1.3]})
    blocks = [
        block(
            "deflators", f'columns.value = "{letter}{{industry:3}}"', f'constants.variable = "{name}"', "century = 1900"
        )
        for letter, name in (("y", "output"), ("m", "materials"))
    ]
    raw = ingest({"deflators/a.dta": package("dta", frame)}, "\n".join(blocks))
    assert raw("select industry, variable, value from raw.deflators where year = 1991 order by value") == [
        ("312", "OUTPUT", 1.2),
        ("312", "MATERIALS", 1.3),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_a_panel_saved_wide_with_its_sales_in_parts_reads_back_equal(seed):
    random = np.random.default_rng(seed)
    panel = pl.DataFrame(
        [(f"f{firm}", year, *random.integers(1, 10**6, 2) / 8) for firm in range(9) for year in range(2008, 2012)],
        ["firm_id", "year", "home", "abroad"],
        orient="row",
    ).sample(fraction=0.7, shuffle=True, seed=seed)
    wide = panel.pivot("year", index="firm_id")
    rows = [wide.columns, *wide.rows()]
    content = [wide.write_csv(), wide.write_parquet, package("dta", wide), xlsx({"a": rows})][seed]
    raw = ingest({"firms/a": content}, block("firms", 'sums = { sales = ["home_{year}", "abroad_{year}"] }'))
    assert raw(FIRMS) == sorted(panel.select("firm_id", "year", pl.col("home") + pl.col("abroad")).rows())


# Columns that were not loaded


def test_columns_that_look_like_an_empty_field_are_named_and_the_remedies_work():
    files = {"firms/a.csv": "firm_id,year,Sales (thousands),Employees,capital,Name,Export share\na,2010,5,3,4,x,1"}
    (warning,) = ingest(files).warnings
    assert "`Sales (thousands)`, `Employees` were not loaded" in warning
    mapping = re.search("`(columns = .*?)`", warning)[1]
    (warning,) = ingest(files, block("firms", mapping)).warnings
    assert "`Sales (thousands)` names a multiple" in warning
    raw = ingest(files, block("firms", mapping, re.search("`(scale = .*?)`", warning)[1]))
    assert raw("select sales, employment from raw.firms") == [(5000, 3)] and not raw.warnings
    assert not ingest(files, block("firms", 'unused = ["sales (thousands)", "Employees"]')).warnings


def test_a_lookalike_of_a_field_that_is_filled_is_no_alarm():
    assert not ingest({"firms/a.csv": "firm_id,year,sales,Sales tax,turnover\na,2010,5,3,4"}).warnings


def test_ownership_takes_its_year_from_a_date():
    raw = ingest({"ownership/a.csv": "firm_id,date,owner_id,stake\nA,2010-12-31,B,0\nA,2011-12-31,B,60"})
    assert raw("select year, stake from raw.ownership") == [(2010, 0), (2011, 60)]


# The header of a file in no layout


@pytest.mark.parametrize(
    ("text", "header"),
    [
        (",Ragione,Ricavi,Anno\n1.,ALFA,600.5,2010\n2.,BETA,3,2011", "Ragione"),
        ("Survey,2010\n\nrut,,ventas,zona,giro\nALFA,x,y,z,w\nBETA,x,y,z,w", "rut"),
        ("ALFA,2010,5\nBETA,2011,6", "(1)"),
        ("ALFA,2010,north\nBETA,2011,south", "(1)"),
    ],
)
def test_inspect_never_shows_data_as_the_header(tmp_path, capsys, text, header):
    (tmp_path / "a.csv").write_text(text)
    inspect(tmp_path / "a.csv", "firms")
    shown = capsys.readouterr().out.split("\n\n")[1].splitlines()
    assert header in shown[0] and "ALFA" not in shown[0] and "ALFA" in "".join(shown[1:])
    with pytest.raises(TradewakeError) as error:
        ingest({"firms/a.csv": text})
    assert "ALFA" not in str(error.value)
