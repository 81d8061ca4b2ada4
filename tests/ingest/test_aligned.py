"""Columns aligned with spaces are read where that is certain, and refused with a remedy where it is not."""

import random

import pandas as pd
import pytest

from tests.support import block, ingest
from tradewake.core.errors import TradewakeError

ROWS = "select firm_id, year, region, sales, employment from raw.firms order by all"
PLAIN = [("A1", 2010, "North", 1234.5, 12), ("A2", 2011, "South", 34.5, 7)]
GAPS = [("A1", 2010, "La Rioja", None, 12), ("A2", 2011, None, 34.5, 7), ("A3", 2011, "Rioja", 5, None)]
READ = {
    "an export": (
        PLAIN,
        "firm_id  year  region    sales  employment",
        "A1       2010  North   1234.50          12",
        "A2       2011  South     34.50           7",
    ),
    "a title, a rule and decimal commas": (
        PLAIN,
        "Firms of the register",
        "",
        "Firm ID  year  region    sales  employment",
        "-------  ----  ------  -------  ----------",
        "A1       2010  North   1234,50          12",
        "A2       2011  South     34,50           7",
    ),
    "names and empty cells": (
        GAPS,
        "firm_id  year  region    sales  employment",
        "A1       2010  La Rioja                 12",
        "A2       2011             34.5           7",
        "A3       2011  Rioja         5",
    ),
    "Stata's list": (
        GAPS,
        ". list",
        "",
        "     +------------------------------------------------+",
        "     | firm_id   year     region   sales   employment |",
        "     |------------------------------------------------|",
        "  1. |      A1   2010   La Rioja       .           12 |",
        "  2. |      A2   2011               34.5            7 |",
        "     |------------------------------------------------|",
        "  3. |      A3   2011      Rioja       5            . |",
        "     +------------------------------------------------+",
    ),
    "R's print": (
        GAPS,
        "  firm_id year   region sales employment",
        "1      A1 2010 La Rioja    NA         12",
        "2      A2 2011     <NA>  34.5          7",
        "3      A3 2011    Rioja   5.0         NA",
    ),
    "R's print, with a word under no name": (
        [("A1", 2010, "Gran Canaria", 1, 2)],
        "  firm_id year       region sales employment",
        "1      A1 2010 Gran Canaria     1          2",
    ),
    "uneven spaces": (
        PLAIN,
        "firm_id year  region sales employment",
        "A1  2010 North   1234.5 12",
        "  A2 2011   South 34.5  7",
    ),
    "single spaces, where two are an empty cell": (
        [("A1", 2010, None, 1, 2), ("A2", 2011, None, None, 7)],
        "firm_id year region sales employment",
        "A1 2010  1 2",
        "A2 2011   7",
    ),
}


def load(lines, *settings):
    return ingest({"firms/a.txt": "\n".join([*lines, ""]).encode()}, block("firms", *settings) if settings else "")


@pytest.mark.parametrize("case", READ)
def test_aligned_text_is_read(case):
    rows, *lines = READ[case]
    raw = load(lines)
    assert (raw(ROWS), raw.warnings) == (rows, [])


def test_statas_outfile_needs_its_names():
    lines = ['      "A1"      2010  "La Rioja"         .        12', '      "A2"      2011          ""      34.5   7']
    header = 'header = ["firm_id", "year", "region", "sales", "employment"]'
    assert load(lines, header)(ROWS) == GAPS[:2]
    with pytest.raises(TradewakeError, match=r"line 1: its columns seem aligned"):
        load([lines[0][:-10], lines[0][-10:]], header)  # without `wide`, it wraps long rows


def test_a_word_that_either_column_could_own_needs_widths():
    lines = ["firm_id       region year", "A000001 Gran Canaria 2010", "A000002 Gran Canaria 2011"]
    with pytest.raises(TradewakeError, match=r"line 2: its columns seem aligned with spaces.*`widths = "):
        load(lines)
    assert load(lines, "widths = [8, 13, 4]")(ROWS)[0] == ("A000001", 2010, "Gran Canaria", None, None)


def test_columns_that_touch():
    settings = ('header = ["firm_id", "year", "sales"]', "widths = [3, 4, 5]")
    assert load(["0072010  1.5", "0082011"], *settings)(ROWS) == [
        ("007", 2010, None, 1.5, None),
        ("008", 2011, None, None, None),
    ]
    with pytest.raises(TradewakeError, match="line 2: it has 4 fields"):
        load(["0072010  1.5", "0082011123456"], *settings)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["  firm_id year", "1      A1 2010", "    sales  emp", "1     500 2011"], "line 3: the listing starts again"),
        (["  firm_id year", "1      A1 2010", " [ reached 'max' -- omitted 9 rows ]"], "line 3: it is a listing that"),
        (["firm_id  year  sales  capital", *["A1       2010      1        2"] * 200, "A2 2010 5"], "line 202: its col"),
    ],
)
def test_what_would_be_misread_is_refused(lines, message):
    with pytest.raises(TradewakeError, match=message):
        load(lines)


@pytest.mark.parametrize("seed", range(8))
def test_whatever_pandas_prints_is_read_back(seed):
    draw = random.Random(seed)
    regions = ["La Rioja", "Castilla y León", "Ceuta", None]
    rows = [
        (f"F{i:03}", 2010, draw.choice(regions), draw.choice([None, draw.randrange(10**7) / 4]), draw.randrange(900))
        for i in range(draw.choice([2, 5, 150]))
    ]
    frame = pd.DataFrame(rows, columns=["firm_id", "year", "region", "sales", "employment"]).astype({"sales": float})
    text = frame.fillna({"region": ""}).to_string(index=seed % 2 == 0, na_rep="", float_format="{:.2f}".format)
    assert load([text])(ROWS) == rows
