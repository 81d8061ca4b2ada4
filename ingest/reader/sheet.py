"""What the reader hands on: a grid of cells, whatever form the file had."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import polars as pl

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection
from tradewake.ingest.reader.value_labels import ValueLabels
from tradewake.settings import Settings
from tradewake.settings.extracts import Extract, Limits

HEAD_ROWS = 100
_numbers = count()


@dataclass(frozen=True)
class Context:
    """What reading any file takes."""

    connection: Connection
    scratch: Path
    extract: Extract
    limits: Limits
    study: Settings = field(default_factory=Settings)  # for the settings that concern every file

    def scratch_file(self, suffix: str = "") -> Path:
        return self.scratch / f"{next(_numbers)}{suffix}"

    def release(self) -> None:
        """Forget the temporary tables and frames of the last file."""
        for name, kind in self.connection.execute(
            "select table_name, table_type from information_schema.tables where table_catalog = 'temp'"
        ).fetchall():
            if kind == "VIEW":
                self.connection.unregister(name)
            else:
                self.connection.execute(f"drop table temp.{name}")


@dataclass(frozen=True)
class Rows:
    """A query whose columns `c0`, `c1`, ... are a sheet's cells.

    Numbered rows also have `line`, the row's place in the file. `l3`, where it exists, holds any value label of `c3`.
    In ragged rows a null cell lies past the end of its line, and columns from `width` on lie past the header's.
    """

    query: str
    width: int
    ragged: bool = False


class Sheet(ABC):
    """A text file, a worksheet, or a data frame in a statistical package's format."""

    form: str
    row_word = "row"
    named_columns = False  # are the names in head[0] apart from the rows?
    assumed_encoding: str | None = None  # for a format that names none
    ends_mid_line = False  # known once the rows have been asked for
    labels: Mapping[int, ValueLabels] = {}  # by column
    in_utc: Collection[int] = ()  # columns of instants, shown in UTC because nothing names their time zone

    def __init__(self, context: Context, file: str, name: str = "") -> None:
        self.context = context
        self.file = file  # as the user knows it: inside an archive, the archive and the member
        self.name = name  # of the worksheet or R object
        self.notes: list[str] = []

    def note(self, text: str) -> None:
        """Something that the user should know, if the sheet is loaded."""
        if text not in self.notes:
            self.notes.append(text)

    @property
    def label(self) -> str:
        return f"{self.file}, sheet '{self.name}'" if self.name else self.file

    @property
    def usual_decimal(self) -> str | None:
        """The decimal mark to assume where the numbers themselves do not tell."""
        return "."

    @property
    def guessed_encoding(self) -> str | None:
        return self.assumed_encoding

    @property
    @abstractmethod
    def head(self) -> list[list[str]]:
        """The first rows as trimmed text, column names included."""

    @abstractmethod
    def rows(self, start: int) -> Rows:
        """The numbered rows from `head[start]` on."""

    def quick_rows(self, start: int) -> Rows:
        """The same rows by a faster way, whose query fails if the file is not perfectly regular."""
        return self.rows(start)

    def alternatives(self) -> Iterator["Sheet"]:
        """Ways to split the file into cells, the likeliest first."""
        yield self

    def grid(self, start: int) -> pl.DataFrame:
        """All rows from `start` on, in memory: for matrices, which are wide but not long."""
        rows = self.rows(start)
        frame = self.context.connection.sql(rows.query).pl()
        if rows.ragged:
            filled = pl.any_horizontal(pl.col(f"c{i}").str.strip_chars() != "" for i in range(1, rows.width))
            past = pl.any_horizontal(pl.col(name) != "" for name in frame.columns[rows.width + 1 :]).fill_null(False)
            broken = frame.filter(filled & pl.col(f"c{rows.width - 1}").is_null() | past)
            if broken.height:
                raise self.error(
                    "it has more or fewer fields than the header. Fetch the file again.", broken[0, "line"]
                )
        return frame.select("line", *(f"c{i}" for i in range(rows.width)))

    def grid_above(self, start: int, footer: str) -> tuple["Sheet", pl.DataFrame, list[str]]:
        """The sheet and its grid down to the first row that starts with the pattern `footer`, and the rest as text."""
        grid = self.grid(start)
        cells = pl.exclude("line").cast(pl.String).fill_null("")
        texts = grid.select(pl.concat_str(cells, separator=",")).to_series()
        end = next(iter(texts.str.contains(f"^(?:{footer})").arg_true()), grid.height)
        return self, grid[:end], texts[end:].to_list()

    def error(self, text: str, line: int | None = None) -> TradewakeError:
        return TradewakeError(f"{self.label}{f', {self.row_word} {line}' if line else ''}: {text}")

    def check_limits(self) -> None:
        limits = self.context.limits
        if max(map(len, self.head), default=0) > limits.columns:
            raise self.error(f"it has more than {limits.columns:,} columns. If that is right, raise `limits.columns`.")
        if any(len(cell) > limits.field_length for row in self.head for cell in row):
            raise self.too_long()

    def too_long(self, line: int | None = None) -> TradewakeError:
        return self.error(
            f"a field is longer than {self.context.limits.field_length:,} characters. "
            "Look for a quote that is never closed, or raise `limits.field_length`.",
            line,
        )
