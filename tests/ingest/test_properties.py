"""Random tables, written in random forms, read back equal."""

import csv
import gzip
import io

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.ingest.writers import package, xlsx, zipped
from tests.support import ingest

HEADER = ["year", "seller_id", "buyer_id", "value"]
ids = st.builds(
    "{}{}{}".format, st.sampled_from("0F"), st.text("abZ019é ,;|\"'-/%\\", max_size=6), st.sampled_from("1x")
)
cents = st.integers(-(10**11), 10**11).map(lambda amount: amount / 100)
tables = st.lists(st.tuples(st.integers(1990, 2030), ids, ids, st.none() | cents), min_size=1, max_size=12)


@st.composite
def as_text(draw, rows):
    thousands, decimal = draw(st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), (" ", ","), ("'", ".")]))
    day = draw(st.sampled_from(["{}", "{}-03-04", "04/03/{}", "3/4/{}", "4 Mar {}", "{}0304"]))
    missing = draw(st.sampled_from(["", "NA", "n.a.", ".", "NULL", "-"]))
    order, tail = draw(st.permutations(range(4))), [""] * draw(st.integers(0, 1))
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=draw(st.sampled_from(",;\t|")),
        lineterminator=draw(st.sampled_from(["\n", "\r\n"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    )
    header = [draw(st.sampled_from([str, str.upper, str.title]))(HEADER[i]) for i in order] + tail
    writer.writerows([*[["An extract, made up"], []][: draw(st.integers(0, 2))], header])
    for year, seller, buyer, value in rows:
        amount = missing if value is None else f"{value:,.2f}".translate({44: thousands, 46: decimal})
        writer.writerow([[day.format(year), seller, buyer, amount][i] for i in order] + tail)
        writer.writerows(draw(st.sampled_from([[], [], [], [[]], [header]])))
    writer.writerows([["Source: the tax office"]][: draw(st.integers(0, 1))])
    content = text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])))
    return draw(st.sampled_from([bytes, gzip.compress, lambda content: zipped({"a.txt": content})]))(content)


def read_back(content):
    return sorted(ingest({"firm_to_firm/a": content})(f"select {', '.join(HEADER)} from raw.firm_to_firm"), key=repr)


@pytest.mark.slow
@settings(max_examples=80)
@given(tables, st.data())
def test_text(rows, data):
    assert read_back(data.draw(as_text(rows))) == sorted(rows, key=repr)


@pytest.mark.slow
@settings(max_examples=30)
@given(tables, st.sampled_from(["parquet", "json", "xlsx", "dta", "sav"]))
def test_typed_forms(rows, form):
    frame = pl.DataFrame(
        rows, dict(zip(HEADER, [pl.Int32, pl.String, pl.String, pl.Float64], strict=True)), orient="row"
    )
    writers = {"parquet": frame.write_parquet, "json": frame.write_json, "xlsx": xlsx({"a": [HEADER, *rows]})}
    assert read_back(writers.get(form) or package(form, frame)) == sorted(rows, key=repr)
