import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import fastexcel
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tradewake.analysis.output.publish import publish
from tradewake.analysis.output.publish.latex import escape
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.store import COLUMNS, Note, Section, StoredResults

CODES = ["=1+1", r"R&D_50% \input{x}", "[<r>a</r>", "<r>a&b</r>"]
ESTIMATES = [
    ("short", "x", -0.12345, 0.02, 1500, 0.004, False),
    ("long", "tiny", 0.00052, 0.00021, 1200, 0.05, False),
    ("long", "x", 0.5, 0.4, 1200, 0.2, False),
    ("long", "dummy", None, 0.777, 1200, 0.001, True),
    ("long", "blank", None, None, 1200, None, False),
    ("hidden", "x", 9.0, 1.0, 10, 0.5, False),
]


def results(chart=None, plotted=()):
    rows = [("a", s, t, b, se, n, b and b - 2 * se, b and b + 2 * se, p, w) for s, t, b, se, n, p, w in ESTIMATES]
    estimates = pl.DataFrame(rows, COLUMNS | {"withheld": pl.Boolean}, orient="row")
    note = Note("a", "short", "OLS.", "All.", [], "w", "Sales & costs", plotted, 0.25)
    notes = [note, replace(note, specification="long", sample="Some.", r_squared=None, warnings=["Few clusters."])]
    table = pl.DataFrame(
        {"=code": CODES, "year": 2006, "slope_error": [0.1, None, None, 0.2], "slope": [-1.5, None, None, 2.0]}
        | {"share": [0.25, 0.5, float("nan"), -1e-9], "withheld": [False, True, False, False]}
    )
    exhibit = Exhibit("a", "slopes", "Slopes", "From `firm_panel`.", table, chart, {"share": ".1%"})
    notes.append(replace(note, specification="hidden", is_shown=False))
    return StoredResults(estimates, notes, {"a": Section("w", {1: exhibit})})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    publish(results(Chart("bars", "=code", "slope"), None), folder, {"a": ["Stale."]})
    return folder


def body(path):
    return path.read_text(encoding="utf-8").split("\\toprule\n")[1].split("\\bottomrule")[0].splitlines()


def test_regressions_stand_side_by_side_in_latex(folder):
    path = folder / "tables/a_regression_sales_costs.tex"
    assert body(path) == [
        r" & (1) & (2) \\",
        r" & short & long \\",
        r"\midrule",
        r"tiny &  & 0.00052\significance{*} \\",
        r" &  & (0.00021) \\",
        r"x & $-$0.123\significance{***} & 0.500 \\",
        r" & (0.020) & (0.400) \\",
        r"dummy &  & x \\",
        r" &  & x \\",
        r"blank &  &  \\",
        r" &  &  \\",
        r"\midrule",
        r"Observations & 1,500 & 1,200 \\",
        r"R$^2$ & 0.250 &  \\",
    ]
    text = path.read_text(encoding="utf-8")
    assert r"\caption{Sales \& costs}" in text
    assert "Notes:} Stale." in text
    assert "x: withheld, so that no firm is disclosed. OLS. (1) Sample: All. (2) Sample: Some. (2) Warning: Few" in text


def test_an_exhibit_in_latex_marks_only_withheld_blanks(folder):
    assert body(folder / "tables/a_slopes.tex")[2:5] == [
        r"=1+1 & 2006 & $-$1.500 & (0.100) & 25.0\% \\",
        r"R\&D\_50\% \textbackslash{}input\{x\} & 2006 & x & x & 50.0\% \\",
        r"{[}\textless{}r\textgreater{}a\textless{}/r\textgreater{} & 2006 &  &  &  \\",
    ]


@given(st.text("\\{}$&#^_~%[]*`\n\r\0 a5"))
def test_no_text_stays_special_in_latex(text):
    harmless = r"\\[&%$#_{}]|\\text(backslash|asciitilde|asciicircum|asciigrave)\{\}|\{[][*]\}|[a5 ]"
    assert re.sub(harmless, "", escape(text)) == ""


def test_csv_has_unrounded_numbers_and_no_formula(folder):
    lines = (folder / "tables/a_regression_sales_costs.csv").read_text().splitlines()
    assert lines[0] == "term,statistic,(1) short,(2) long,withheld_note"
    assert {"x,estimate,-0.12345,0.5,", "x,std_error,0.02,0.4,", ",nobs,1500,1200,", "blank,estimate,,,"} <= set(lines)
    assert 'dummy,std_error,,x,"x: withheld, so that no firm is disclosed."' in lines
    slopes = pl.read_csv(folder / "tables/a_slopes.csv", infer_schema=False)
    assert slopes["'=code"].to_list() == ["'=1+1", *CODES[1:]]
    assert slopes["slope"].to_list() == ["-1.5", "x", None, "2.0"]


def test_excel_has_numbers_as_numbers_and_no_formula(folder):
    def parts(name):
        with zipfile.ZipFile(folder / "tables" / name) as book:
            return [ElementTree.fromstring(book.read(f"xl/{part}.xml")) for part in ("worksheets/sheet1", "styles")]

    sheet, styles = parts("a_regression_sales_costs.xlsx")
    formats = {entry.get("numFmtId"): entry.get("formatCode") for entry in styles.findall(".//{*}numFmt")}
    for place, value, style in (("B6", -0.12345, '#,##0.000"***"'), ("B7", 0.02, '"("#,##0.000")"')):
        cell = sheet.find(f".//{{*}}c[@r='{place}']")
        assert (cell.get("t"), float(cell[0].text)) == (None, value)
        assert formats[styles.find("{*}cellXfs")[int(cell.get("s"))].get("numFmtId")] == style
    assert parts("a_slopes.xlsx")[0].findall(".//{*}f") == []
    read = (
        fastexcel.read_excel(folder / "tables/a_slopes.xlsx").load_sheet(0, header_row=1, dtypes="string").to_polars()
    )
    assert read["=code"][:4].to_list() == CODES
    assert read["slope"][:4].to_list() == ["-1.5", "x", None, "2"]


def test_every_figure_is_a_pdf_and_a_png_and_every_file_is_listed(folder):
    for name in ("a_slopes", "a_regression_sales_costs"):
        assert (folder / f"figures/{name}.png").read_bytes().startswith(b"\x89PNG")
        pdf = (folder / f"figures/{name}.pdf").read_bytes()
        assert pdf.startswith(b"%PDF")
        assert b"/Type3" not in pdf
    assert {folder / file for file in pl.read_csv(folder / "contents.csv")["file"]} == set(folder.glob("*/*"))


def test_a_second_run_removes_only_its_own_earlier_files(tmp_path):
    stored = results()
    publish(stored, tmp_path)
    (tmp_path / "tables/mine.tex").touch()
    before = (tmp_path / "tables/a_slopes.xlsx").read_bytes()
    publish(replace(stored, notes=[]), tmp_path)
    assert {path.stem for path in tmp_path.glob("*/*")} == {"mine", "a_slopes"}
    assert (tmp_path / "tables/a_slopes.xlsx").read_bytes() == before


def test_wide_groups_are_split_and_long_tables_run_over_pages(tmp_path):
    stored, names = results(), list("abcdefg")
    estimates = pl.concat(stored.estimates[0].with_columns(specification=pl.lit(name)) for name in names)
    long = Exhibit("a", "long", "Long", "", pl.DataFrame({"firms": range(50)}))
    notes = [replace(stored.notes[0], specification=name) for name in names]
    contents = publish(StoredResults(estimates, notes, {"a": Section("w", {1: long})}), tmp_path)
    first, second, third = (tmp_path / file for file in contents["file"] if file.endswith(".tex"))
    assert (body(first)[1], body(second)[1]) == (r" & a & b & c & d \\", r" & e & f & g \\")
    assert r"\begin{longtable}" in third.read_text()
