"""R's files, with the labels and dates that its packages keep in a column's attributes."""

import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from tradewake.ingest.reader.calendars import stata_date
from tradewake.ingest.reader.frames import TableSheet, by_position, register
from tradewake.ingest.reader.sheet import Context, Rows, Sheet
from tradewake.ingest.reader.value_labels import ValueLabels

_LABELS = ("labels", "value.labels")  # haven's and sjlabelled's name, and foreign's
_WANTED = (*_LABELS, "class", "tzone", "na_values", "na_range", "format.stata")


class RObject(Sheet):
    """An R object that is no data frame, which only a layout that knows it can read."""

    form = "R"

    def __init__(self, context: Context, file: str, name: str, content: Any) -> None:
        super().__init__(context, file, name)
        self.content = content

    @property
    def head(self) -> list[list[str]]:
        return []

    def rows(self, start: int) -> Rows:
        raise self.error("it is not a data frame. Save it as one.")


def r_sheets(context: Context, file: str, path: Path) -> Iterator[Sheet]:
    import pandas as pd
    import rdata

    def as_dates(days: Any, attributes: Any) -> Any:
        return pd.to_datetime(pd.array(days.tolist(), dtype="Float64"), unit="D")

    def as_instants(seconds: Any, attributes: Any) -> Any:
        return pd.to_datetime(pd.array(seconds.tolist(), dtype="Float64"), unit="s")

    def as_levels(codes: Any, attributes: Any) -> Any:  # the library would read its own missing 0 as the last
        levels = np.array([None, *attributes["levels"].tolist()], dtype=object)
        return pd.array(levels[np.ma.filled(codes, 0)], dtype="string")

    def as_integers(bits: Any, attributes: Any) -> Any:  # bit64 keeps each integer in the bits of a double
        whole = bits.view("int64")
        return pd.arrays.IntegerArray(whole, whole == -(2**63))

    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": as_dates, "POSIXct": as_instants, "integer64": as_integers}
    classes |= {"factor": as_levels, "ordered": as_levels}
    converter = rdata.conversion.SimpleConverter(classes, default_encoding=context.extract.encoding or "utf-8")
    with path.open("rb") as start:
        is_workspace = start.read(2) == b"RD"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about classes without a constructor, such as tibbles
        parsed = rdata.parser.parse_data(path.read_bytes())
        content = converter.convert(parsed)
        objects, trees = (content, _pairs(parsed.object)) if is_workspace else ({"": content}, {"": parsed.object})
        sheets = [
            _frame_sheet(
                context,
                file,
                str(name),
                pl.from_pandas(value.rename(columns=str)),
                [_attributes(column, converter) for column in trees[name].value],
            )
            if isinstance(value, pd.DataFrame)
            else RObject(context, file, str(name), value)
            for name, value in objects.items()
        ]
    yield from sheets


def _pairs(node: Any) -> dict[str, Any]:
    """The parsed entries of a list of pairs, in which R keeps attributes and a workspace's objects."""
    entries = {}
    while node is not None and node.tag is not None:
        symbol = node.tag.referenced_object or node.tag
        entries[symbol.value.value.decode(errors="replace")], node = node.value
    return entries


def _attributes(column: Any, converter: Any) -> dict[str, Any]:
    """Those that say what a column's values mean, which the library drops. Labels come as a table by code."""

    def items(node: Any) -> list[Any]:
        return list(np.ma.ravel(converter.convert(node)).tolist())

    found: dict[str, Any] = {}
    for name, node in _pairs(column.attributes).items():
        if name in _LABELS and (texts := _pairs(node.attributes).get("names")):
            pairs = zip(items(node), items(texts), strict=True)
            found["labels"] = {code: text for code, text in pairs if code is not None and text}
        elif name in _WANTED and name not in _LABELS:
            found[name] = items(node)
    return found


def _value(cell: pl.Expr, dtype: pl.DataType, about: Mapping[str, Any]) -> pl.Expr:
    """Without what SPSS called missing, and with the periods of Stata and of the zoo package."""
    if missing := [code for code in about.get("na_values", []) if code is not None]:
        cell = pl.when(~pl.any_horizontal(cell == code for code in missing)).then(cell)
    if not dtype.is_numeric():
        return cell
    if "na_range" in about:
        cell = pl.when(~cell.is_between(*about["na_range"])).then(cell)
    for name, per_year, display in (("yearmon", 12, "%tm"), ("yearqtr", 4, "%tq")):
        if name in about.get("class", []):
            return _value(((cell - 1960) * per_year).round(), dtype, {"format.stata": [display]})
    dated = stata_date(cell, about.get("format.stata", [""])[0])
    return cell if dated is None else dated


def _frame_sheet(
    context: Context, file: str, name: str, frame: pl.DataFrame, attributes: list[dict[str, Any]]
) -> TableSheet:
    cells, labels, zones = by_position(frame), {}, {}
    for i, about in enumerate(attributes):
        if not about:
            continue
        cells = cells.with_columns(_value(pl.col(f"c{i}"), cells.schema[f"c{i}"], about).alias(f"c{i}"))
        codes = cells[f"c{i}"]
        if "POSIXct" in about.get("class", []):
            zones[i] = about.get("tzone", [""])[0] or ""
        elif codes.dtype.is_numeric() or codes.dtype == pl.String:
            table = ValueLabels.of(about.get("labels", {}), is_text=codes.dtype == pl.String)
            if table.by_code:
                labels[i], cells = table, cells.with_columns(table.beside(codes).alias(f"l{i}"))
    sheet = TableSheet(context, file, name, form="R", query=register(context, cells), names=frame.columns)
    sheet.labels = labels
    return sheet.in_local_time(zones)
