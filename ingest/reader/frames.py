"""Sheets whose columns have names and types: Parquet files, and frames in memory."""

import re
from collections.abc import Mapping
from copy import copy
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Self

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from tradewake.core.sql import file_literal, identifier, literal, scalar
from tradewake.ingest.reader.sheet import HEAD_ROWS, Context, Rows, Sheet

_frames = count()


class TableSheet(Sheet):
    """A query with columns `line`, `c0`, `c1`, ..., and the names that the file gave them."""

    named_columns = True

    def __init__(self, context: Context, file: str, name: str, *, form: str, query: str, names: list[str]) -> None:
        super().__init__(context, file, name)
        self.form, self.query, self.names = form, query, names

    @cached_property
    def head(self) -> list[list[str]]:
        encoded = {i: f"coalesce(l{i}, c{i}::varchar)" for i, labels in self.labels.items() if labels.is_encoded}
        cells = ", ".join(encoded.get(i, f"c{i}::varchar") for i in range(len(self.names)))
        limit = HEAD_ROWS if len(self.names) < 500 else 1
        rows = self.context.connection.execute(f"select {cells} from ({self.query}) limit {limit}").fetchall()
        return [[(cell or "").strip() for cell in row] for row in [self.names, *rows]]

    def with_query(self, query: str, names: list[str]) -> Self:
        other = copy(self)
        other.query, other.names = query, names
        other.__dict__.pop("head", None)
        return other

    def rows(self, start: int) -> Rows:
        return Rows(f"select * from ({self.query}) where line >= {start}" if start > 1 else self.query, len(self.names))

    def grid(self, start: int) -> pl.DataFrame:
        """Labels replace the codes that a program seems to have made. `labels.grid` decides by the field."""
        cells = self.context.connection.sql(self.rows(start).query).pl()
        encoded = [i for i, labels in self.labels.items() if labels.is_encoded]
        cells = cells.with_columns(
            pl.coalesce(f"l{i}", pl.col(f"c{i}").cast(pl.String)).alias(f"c{i}") for i in encoded
        )
        return cells.select("line", *(f"c{i}" for i in range(len(self.names))))

    def in_local_time(self, zones: Mapping[int, str]) -> Self:
        """Columns of instants as clocks show them: in `time_zone`, else in the file's zone, else in UTC."""
        cells, self.in_utc = [], []
        for i, named in zones.items():
            zone, instant = self.context.extract.time_zone or named, f"c{i}::timestamptz"
            is_known = f"select 1 from pg_timezone_names() where name = {literal(zone)}"
            if offset := re.fullmatch(r"([-+])(\d\d):?(\d\d)", zone):
                minutes = int(f"{offset[1]}{60 * int(offset[2]) + int(offset[3])}")
                cells.append(f"{instant}::timestamp + to_minutes({minutes}) as c{i}")
            elif not re.fullmatch("(Etc/)?(UTC|GMT)|", zone) and scalar(self.context.connection, is_known):
                cells.append(f"timezone({literal(zone)}, {instant}) as c{i}")
            else:
                cells.append(f"c{i}::timestamp as c{i}")
                self.in_utc += [] if self.context.extract.time_zone else [i]
        return (
            self.with_query(f"select * replace ({', '.join(cells)}) from ({self.query})", self.names) if cells else self
        )


def register(context: Context, frame: pl.DataFrame) -> str:
    """A query for a frame in memory."""
    view = f"frame_{next(_frames)}"
    context.connection.register(view, frame.to_arrow())
    return f"select * from {view}"


def by_position(frame: pl.DataFrame, first_line: int = 1) -> pl.DataFrame:
    return frame.select(pl.nth(i).alias(f"c{i}") for i in range(frame.width)).with_row_index("line", first_line)


def frame_sheet(context: Context, file: str, name: str, form: str, frame: pl.DataFrame) -> TableSheet:
    return TableSheet(context, file, name, form=form, query=register(context, by_position(frame)), names=frame.columns)


def parquet_sheet(context: Context, file: str, path: Path) -> TableSheet:
    reader = f"read_parquet({file_literal(path)}, hive_partitioning = false)"
    names = context.connection.sql(f"from {reader}").columns
    cells = ", ".join(f"{identifier(name)} as c{i}" for i, name in enumerate(names))
    query = f"select file_row_number + 1 as line, {cells} from {reader}"
    return TableSheet(context, file, "", form="Parquet", query=query, names=names).in_local_time(_zones(path))


def _zones(path: Path) -> dict[int, str]:
    """The time zone of each column of instants. Spark writes those in UTC, as the type INT96."""
    with pq.ParquetFile(path) as parquet:
        from_spark = {column.path for column in parquet.schema if column.physical_type == "INT96"}
        return {
            i: field.type.tz or ""
            for i, field in enumerate(parquet.schema_arrow)
            if pa.types.is_timestamp(field.type) and (field.type.tz or field.name in from_spark)
        }


class LongSheet(TableSheet):
    """A wide sheet made long. Each row keeps the line that it came from, so that errors point into the file."""

    def __init__(self, wide: Sheet, frame: pl.DataFrame) -> None:
        cells = frame.drop("line")
        query = register(wide.context, by_position(cells).with_columns(line=frame["line"]))
        super().__init__(wide.context, wide.file, wide.name, form=wide.form, query=query, names=cells.columns)
        self.row_word, self.wide = wide.row_word, wide
        self.notes = wide.notes
        if wide.in_utc:
            self.in_utc = [i for i, kind in enumerate(cells.dtypes) if kind in (pl.Datetime, pl.String)]

    @property
    def usual_decimal(self) -> str | None:
        return self.wide.usual_decimal
