"""Exports are read back by other programs' readers, from a small warehouse of awkward values."""

import csv
import datetime
import os
import re
from contextlib import closing, nullcontext

import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pyreadstat
import pytest
from polars.testing import assert_frame_equal

import tradewake
from tests.support import make_study, run
from tradewake.core import files
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import connect
from tradewake.warehouse.export import mart, stata
from tradewake.warehouse.export.mart import export

IDS = ["007", "Peña 公司", "=1+1", "-5", "'quoted", 'a,"b"\nc']
LONG_NAME = "a_name_that_is_longer_than_stata_allows"
DESCRIPTION = "Ventas del año, " * 8 + "fin."


@pytest.fixture
def study(tmp_path):
    study = make_study(tmp_path / "a study", {"firms/a.csv": "kept"})
    with closing(connect(study.warehouse)) as warehouse:
        warehouse.execute("create schema meta; create table meta.warehouse as select 2 as format_version")
        warehouse.execute("create table meta.ids as select unnest(?) as firm_id, unnest(range(6)) as i", [IDS])
        warehouse.execute(f"""
            create view plain as select firm_id, nullif(i, 1)::integer as year, nullif(i, 2) / -3 as sales,
                nullif(i, 3) > 1 as is_large from meta.ids;
            comment on view plain is 'Six firms.';
            comment on column plain.firm_id is 'The firm, as text.';
            comment on column plain.sales is '{DESCRIPTION}';
            create view awkward as select 2147483621 - i as above_long, 9007199254740993 - i as above_double,
                [1e308, 'inf', 'nan', 1, null, -2][i + 1]::double as "in", i as in_, i as {LONG_NAME},
                -i as {LONG_NAME}_too, date '1959-12-31' + i::integer as day, repeat('é', 600 * i::integer) as essay,
                [i, 1] as list, sum(i) over () as total from meta.ids order by i;
            create view nothing as from plain where false;
            create view zero_byte as select 'a' || chr(0) as code;
            create view broken as select case when range < 90000 then range else error('no') end as x from range(99999)
            """)
    return study


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(mart, "ROWS_AT_ONCE", 4)
    monkeypatch.setattr(stata, "BYTES_AT_ONCE", 100)


def test_stata_keeps_ids_missing_values_and_descriptions(study, tmp_path):
    rows, changes = export(study, "plain", tmp_path / "a.DTA")
    read, about = pyreadstat.read_dta(str(tmp_path / "a.DTA"), output_format="polars")
    assert rows == about.number_rows == 6
    assert_frame_equal(read, tradewake.open(study.root).mart("plain"), check_dtypes=False, check_exact=True)
    assert (about.file_label, about.column_labels[0]) == ("plain: Six firms.", "The firm, as text.")
    assert about.column_labels[2] == "Ventas del año, " * 4 + "Ventas del..."
    assert f"sales{chr(0) * 124}note1{chr(0) * 124}{DESCRIPTION}\0".encode() in (tmp_path / "a.DTA").read_bytes()
    assert changes == ["Labels end at 80 characters. Stata's `notes` has the rest for: sales."]


def test_a_stata_file_has_the_bytes_that_pandas_writes(study, tmp_path):
    """Stata is not at hand, and pandas' writer is tested against it."""
    export(study, "plain", tmp_path / "ours.dta")
    table = pd.DataFrame({"firm_id": IDS, "year": pd.array([0, None, 2, 3, 4, 5], "Int32")})
    table["sales"] = [i / -3 if i != 2 else None for i in range(6)]
    table["is_large"] = pd.array([0, 0, 1, None, 1, 1], "Int8")
    table.to_stata(tmp_path / "theirs.dta", version=118, write_index=False)
    ours, theirs = ((tmp_path / name).read_bytes() for name in ("ours.dta", "theirs.dta"))
    for tag in (b"K", b"N", b"variable_types", b"varnames", b"sortlist", b"value_label_names", b"data"):
        assert len({re.search(b"(?s)<%b>.*</%b>" % (tag, tag), file)[0] for file in (ours, theirs)}) == 1, tag

    def mapped(file):
        start = file.index(b"<map>") + 5
        return [file[place : place + 6] for place in memoryview(file[start : start + 112]).cast("Q")]

    assert mapped(ours) == mapped(theirs)


def test_what_stata_cannot_hold_is_changed_and_said(study, tmp_path):
    _, changes = export(study, "awkward", tmp_path / "a.dta")
    read = pd.read_stata(tmp_path / "a.dta")
    assert list(read)[2:6] == ["in__2", "in_", LONG_NAME[:32], LONG_NAME[:30] + "_2"]
    assert read["above_long"].tolist() == [2147483621 - i for i in range(6)]
    assert read["above_double"].tolist() == [str(9007199254740993 - i) for i in range(6)]
    assert read["in__2"].fillna(0).tolist() == [0, 0, 0, 1, 0, -2]
    assert read["day"][0].date() == datetime.date(1959, 12, 31)
    essays = ["é" * 600 * i for i in range(6)]
    assert read["essay"].tolist() == pyreadstat.read_dta(str(tmp_path / "a.dta"))[0]["essay"].tolist() == essays
    said = " ".join(changes)
    assert len(changes) == 6
    assert all(part in said for part in ("`above_double` became text", "3 values of `in`", "`in` is named `in__2`"))


def test_parquet_keeps_values_types_and_descriptions(study, tmp_path):
    for name in ("awkward", "plain"):
        assert export(study, name, tmp_path / "a.parquet") == (6, [])
        assert_frame_equal(pl.read_parquet(tmp_path / "a.parquet"), tradewake.open(study.root).mart(name))
    assert pq.read_schema(tmp_path / "a.parquet").field("sales").metadata == {b"description": DESCRIPTION.encode()}


def test_csv_marks_text_that_would_run_and_nothing_else(study, tmp_path):
    _, changes = export(study, "plain", tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["firm_id"] for row in rows] == ["007", "Peña 公司", "'=1+1", "'-5", "''quoted", IDS[-1]]
    assert [row["firm_id"].removeprefix("'") for row in rows] == IDS
    assert (float(rows[1]["sales"]), rows[2]["sales"]) == (-1 / 3, "")
    assert changes[0].startswith("3 values of `firm_id`")
    assert export(study, "awkward", tmp_path / "a.csv") == (6, [])


@pytest.mark.parametrize(
    ("ending", "read"), [("dta", pd.read_stata), ("csv", pd.read_csv), ("parquet", pd.read_parquet)]
)
def test_an_empty_mart_keeps_its_columns_and_a_failure_keeps_the_last_file(study, tmp_path, ending, read):
    path = tmp_path / "out" / f"a.{ending}"
    export(study, "nothing", path)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(TradewakeError, match="was not written"):
        patch.setattr(mart, "ROWS_AT_ONCE", 10_000)
        patch.setattr(stata, "BYTES_AT_ONCE", 100_000)
        export(study, "broken", path)
    assert (list(read(path)), len(read(path))) == (["firm_id", "year", "sales", "is_large"], 0)
    assert list(path.parent.iterdir()) == [path]


def test_no_input_is_overwritten_even_through_a_link(study, tmp_path):
    (tmp_path / "vault").mkdir()
    (tmp_path / "vat.csv").write_text("kept")
    (study.extracts / "customs").symlink_to(tmp_path / "vault")
    (study.extracts / "firms/b.csv").symlink_to(tmp_path / "vat.csv")
    inside = ("extracts/firms/a.csv", "x/../extracts/new.csv", "results/estimates.csv", "release/a.csv")
    for path in (*(study.root / name for name in inside), tmp_path / "vault/new.csv", tmp_path / "vat.csv"):
        with pytest.raises(TradewakeError, match="belongs to the study"):
            export(study, "plain", path)
    assert [path.read_text() for path in (study.extracts / "firms").iterdir()] == ["kept", "kept"]


@pytest.mark.parametrize(
    ("name", "file", "message"),
    [
        ("plane", "a.csv", "Did you mean `plain`"),
        ("plain", "a.xlsx", "Use one of"),
        ("zero_byte", "a.dta", "zero byte"),
    ],
)
def test_a_mistake_names_its_remedy(study, tmp_path, name, file, message):
    with pytest.raises(TradewakeError, match=message):
        export(study, name, tmp_path / file)


def test_the_command_counts_rows_and_warns(study, tmp_path):
    done = run("export", study.root, "plain", tmp_path / "a.csv")
    assert "Wrote 6 rows" in done.stdout
    assert "Warning: 3 values" in done.stdout


def test_piped_sql_is_utf_8_whatever_the_code_page(study):
    options = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "utf-8"}
    done = run(
        "sql", study.root, "--csv", input="\ufeffselect firm_id from plain where firm_id like 'Peñ%';", **options
    )
    assert done.stdout == "firm_id\nPeña 公司\n"


@pytest.mark.parametrize(("refusals", "left"), [(2, "new"), (3, "old")])
def test_a_file_that_windows_holds_is_tried_again_and_then_named(tmp_path, monkeypatch, refusals, left):
    path, tries = tmp_path / "a.csv", iter(range(9))
    path.write_text("old")

    def replace(draft, target):
        if next(tries) < refusals:
            raise PermissionError
        return os.rename(draft, target)  # noqa: PTH104

    monkeypatch.setattr(files, "PAUSES", (0, 0))
    monkeypatch.setattr(type(path), "replace", replace)
    outcome = pytest.raises(TradewakeError, match="Close the programs") if left == "old" else nullcontext()
    with outcome, files.atomic_write(path) as draft:
        draft.write_text("new")
    assert [file.read_text() for file in tmp_path.iterdir()] == [left]
