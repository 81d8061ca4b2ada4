"""Files of statistical packages: Stata, SAS, SPSS and R."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl
import polars.selectors as cs

from tradewake.core.encoding import WESTERN
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import file_literal
from tradewake.ingest.reader.frames import TableSheet, by_position, frame_sheet
from tradewake.ingest.reader.sheet import Context, Rows, Sheet

CELLS_AT_ONCE = 20_000_000
_READERS = {"Stata": "read_dta", "SAS": "read_sas7bdat", "SAS transport": "read_xport", "SPSS": "read_sav"}


def package_sheet(context: Context, file: str, path: Path, form: str) -> Sheet:
    """A Stata, SAS or SPSS file, copied to Parquet in chunks so that its size does not matter."""
    import pyreadstat

    def read(**options: Any) -> tuple[pl.DataFrame, Any]:
        reader = getattr(pyreadstat, _READERS[form])
        return reader(str(path), output_format="polars", encoding=context.extract.encoding, **options)

    _, about = read(metadataonly=True)
    # Stata's `float` rounds ids above 16,777,216. Keeping the type lets that be noticed.
    singles = [name for name, kind in about.readstat_variable_types.items() if kind == "float"]
    names, parts, done = about.column_names, [], 0
    chunk = max(1, CELLS_AT_ONCE // len(names))
    while True:
        frame, _ = read(row_offset=done, row_limit=chunk)
        cells = by_position(
            frame.cast({pl.Null: pl.Float64}).cast({cs.by_name(singles) & cs.float(): pl.Float32}), done + 1
        )
        for name, labels in about.variable_value_labels.items():
            cells = _with_labels(cells, names.index(name), labels)
        parts.append(context.scratch_file(".parquet"))
        cells.write_parquet(parts[-1], compression="lz4")
        done += frame.height
        if frame.height < chunk or done == about.number_rows:
            break
    if about.number_rows not in (None, done):
        raise TradewakeError(f"{file}: it holds {done:,} of its {about.number_rows:,} rows. Fetch the file again.")
    query = (
        f"from read_parquet([{', '.join(map(file_literal, parts))}], union_by_name = true, hive_partitioning = false)"
    )
    sheet = TableSheet(context, file, "", form=form, query=query, names=names)
    with path.open("rb") as start:  # Stata 14, whose format is 118, was the first to fix an encoding
        if form == "Stata" and not context.extract.encoding and not re.search(rb"<release>1(1[89]|2)", start.read(40)):
            sheet.assumed_encoding = WESTERN
    return sheet


def _with_labels(cells: pl.DataFrame, position: int, labels: dict[Any, str]) -> pl.DataFrame:
    """Value labels go beside the codes. Those that Stata's `encode` made, from 1 up and spaceless, replace them."""
    code = pl.col(f"c{position}")
    labels = {key: label for key, label in labels.items() if not isinstance(key, str)}
    if not labels or not cells[f"c{position}"].dtype.is_numeric():
        return cells
    by_code = {float(key): label for key, label in labels.items()}
    text = code.cast(pl.Float64).replace_strict(by_code, default=code.cast(pl.String), return_dtype=pl.String)
    encoded = sorted(by_code) == list(range(1, len(by_code) + 1)) and not any(" " in t.strip() for t in labels.values())
    return cells.with_columns(text.alias(f"c{position}" if encoded else f"l{position}"))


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

    def as_times(seconds: Any, attributes: Any) -> Any:
        zone = str(attributes["tzone"][0]) if "tzone" in attributes else ""
        return pd.to_datetime(seconds, unit="s", utc=True).tz_convert(zone or "UTC").tz_localize(None)

    def as_integers(bits: Any, attributes: Any) -> Any:  # bit64 keeps each integer in the bits of a double
        whole = bits.view("int64")
        return pd.arrays.IntegerArray(whole, whole == -(2**63))

    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": as_dates, "POSIXct": as_times, "integer64": as_integers}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about classes without a constructor, such as tibbles
        parsed = rdata.parser.parse_data(path.read_bytes())
        content = rdata.conversion.convert(parsed, classes, default_encoding=context.extract.encoding or "utf-8")
    with path.open("rb") as start:
        objects = content if start.read(2) == b"RD" else {"": content}
    for name, value in objects.items():
        if isinstance(value, pd.DataFrame):
            yield frame_sheet(context, file, str(name), "R", pl.from_pandas(value.rename(columns=str)))
        else:
            yield RObject(context, file, str(name), value)
