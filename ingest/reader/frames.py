"""Sheets whose columns have names and types: Parquet files, and frames in memory."""

from copy import copy
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Self

import polars as pl

from tradewake.core.sql import file_literal, identifier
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
        cells = ", ".join(f"c{i}::varchar" for i in range(len(self.names)))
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
    return TableSheet(context, file, "", form="Parquet", query=query, names=names)


class LongSheet(TableSheet):
    """A wide sheet made long. Each row keeps the line that it came from, so that errors point into the file."""

    def __init__(self, wide: Sheet, frame: pl.DataFrame) -> None:
        cells = frame.drop("line")
        query = register(wide.context, by_position(cells).with_columns(line=frame["line"]))
        super().__init__(wide.context, wide.file, wide.name, form=wide.form, query=query, names=cells.columns)
        self.row_word, self.wide = wide.row_word, wide

    @property
    def usual_decimal(self) -> str | None:
        return self.wide.usual_decimal
