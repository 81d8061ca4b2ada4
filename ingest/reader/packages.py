"""Files of statistical packages: Stata, SAS and SPSS."""

import re
from pathlib import Path
from typing import Any

import polars as pl
import polars.selectors as cs

from tradewake.core.encoding import WESTERN
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import file_literal
from tradewake.ingest.reader.calendars import sas_date, spss_date, stata_date
from tradewake.ingest.reader.frames import TableSheet, by_position
from tradewake.ingest.reader.sheet import Context, Sheet
from tradewake.ingest.reader.value_labels import ValueLabels

CELLS_AT_ONCE = 20_000_000
_READERS = {"Stata": "read_dta", "SAS": "read_sas7bdat", "SAS transport": "read_xport", "SPSS": "read_sav"}
_DATES = {"Stata": stata_date, "SAS": sas_date, "SAS transport": sas_date, "SPSS": spss_date}


def package_sheet(context: Context, file: str, path: Path, form: str) -> Sheet:
    """A Stata, SAS or SPSS file, copied to Parquet in chunks so that its size does not matter."""
    import pyreadstat

    def read(**options: Any) -> tuple[pl.DataFrame, Any]:
        reader = getattr(pyreadstat, _READERS[form])
        options["disable_datetime_conversion"] = True  # the library knows only a few of the formats
        return reader(str(path), output_format="polars", encoding=context.extract.encoding, **options)

    _, about = read(metadataonly=True)
    # Stata's `float` rounds ids above 16,777,216. Keeping the type lets that be noticed.
    singles = [name for name, kind in about.readstat_variable_types.items() if kind == "float"]
    names, parts, done = about.column_names, [], 0
    is_text = {name: kind == "string" for name, kind in about.readstat_variable_types.items()}
    dates = {
        i: date
        for i, name in enumerate(names)
        if not is_text[name]
        and (date := _DATES[form](pl.col(f"c{i}"), about.original_variable_types.get(name) or "")) is not None
    }
    labels = {
        i: table
        for i, name in enumerate(names)
        if (table := ValueLabels.of(about.variable_value_labels.get(name, {}), is_text=is_text[name])).by_code
        and i not in dates
    }
    chunk = max(1, CELLS_AT_ONCE // len(names))
    while True:
        frame, _ = read(row_offset=done, row_limit=chunk)
        frame = frame.cast({name: pl.String for name in names if is_text[name]}).cast({pl.Null: pl.Float64})
        cells = by_position(frame.cast({cs.by_name(singles) & cs.float(): pl.Float32}), done + 1)
        cells = cells.with_columns(
            *(date.alias(f"c{i}") for i, date in dates.items()),
            *(table.beside(cells[f"c{i}"]).alias(f"l{i}") for i, table in labels.items()),
        )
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
    sheet.labels = labels
    with path.open("rb") as start:  # Stata 14, whose format is 118, was the first to fix an encoding
        if form == "Stata" and not context.extract.encoding and not re.search(rb"<release>1(1[89]|2)", start.read(40)):
            sheet.assumed_encoding = WESTERN
    return sheet
