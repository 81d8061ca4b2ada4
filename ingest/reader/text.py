"""Delimited text. A regular UTF-8 file goes straight to DuckDB; any other is first copied into that form."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from copy import copy
from functools import cached_property
from itertools import count, islice
from pathlib import Path
from typing import Literal

import duckdb
import polars as pl

from tradewake.core import encoding
from tradewake.core.sql import file_literal, literal
from tradewake.ingest.reader.sheet import HEAD_ROWS, Context, Rows, Sheet

SEPARATORS = ",;\t|"
SPARE_COLUMNS = 8  # room to see fields past the header's last
LAST_LINE = "\x02end"
_tables = count()
csv.field_size_limit(2**31 - 1)  # Limits.field_length stands in for it


class TextSheet(Sheet):
    row_word = "line"
    last_resort: "TextSheet | None" = None  # stands in for splitting at single spaces
    _footer: re.Pattern[str] | None = None  # the line at which the rows end

    def __init__(self, context: Context, file: str, path: Path) -> None:
        super().__init__(context, file)
        self.path = path
        self.encoding = self._encoding(whole=False)
        self.quote = '"'
        errors = encoding.on_errors(self.encoding).replace("strict", "replace")  # reading the rows will complain
        with path.open(encoding=self.encoding, errors=errors) as text:
            self.sample = text.read(1 << 16).lstrip("\ufeff")
            while self.sample.count("\n") < 12 and len(self.sample) < encoding.BLOCK and (more := text.read(1 << 18)):
                self.sample += more
            if text.read(1) and "\n" in self.sample:
                self.sample = self.sample[: self.sample.rindex("\n") + 1]
        if "\0" in self.sample.rstrip("\0"):
            raise self.error(
                "it has a zero byte, so it is not text, nor is it any other form that tradewake reads. "
                "Fetch it again, or save it as CSV or Parquet.",
                self.sample.count("\n", 0, self.sample.index("\0")) + 1,
            )
        given = context.extract.separator
        self.separators = [given] if given else [*sorted(SEPARATORS, key=self._regularity, reverse=True), " "]
        if context.extract.header[1:] and not given and not self._regularity(self.separators[0]):
            self.separators = [" "]  # no header has to be found, so the first way to split would pass
        self.separator = self.separators[0]

    @property
    def form(self) -> str:  # type: ignore[override]
        return f"text, {self.encoding}, separated by {self.separator!r}"

    @property
    def usual_decimal(self) -> str | None:
        return "." if self.separator == "," else None

    @property
    def guessed_encoding(self) -> str | None:
        return self.encoding if encoding.is_guess(self.encoding) and not self.context.extract.encoding else None

    def _encoding(self, *, whole: bool) -> str:
        extract = self.context.extract
        words = [*extract.columns.values(), *extract.drop]
        words += [word for listed in (*extract.drop.values(), *extract.values.values()) for word in listed]
        return extract.encoding or encoding.detect(self.path, words, whole=whole)

    def _split(self, separator: str) -> list[tuple[list[str], int]]:
        """The first records, each with the number of lines read so far."""
        quoting: Literal[0, 3] = csv.QUOTE_MINIMAL if self.quote else csv.QUOTE_NONE
        records = csv.reader(
            io.StringIO(self.sample), delimiter=separator, quoting=quoting, skipinitialspace=separator != " "
        )
        return [([cell.strip() for cell in cells], records.line_num) for cells in islice(records, HEAD_ROWS)]

    def _regularity(self, separator: str) -> int:
        widths = Counter(len(cells) for cells, _ in self._split(separator) if cells)
        return max((rows * (width - 1) for width, rows in widths.items()), default=0)

    @cached_property
    def _records(self) -> list[tuple[list[str], int]]:
        records = self._split(self.separator)
        header, *rows = [cells for cells, _ in records] or [[]]
        # R's write.table numbers its rows, and gives that column no place in the header.
        numbered = all(len(row) == len(header) + 1 and row[0] == str(i) for i, row in enumerate(rows, 1))
        if numbered and any(row[-1] for row in rows):
            header.insert(0, "")
        return records

    @property
    def head(self) -> list[list[str]]:
        return [cells for cells, _ in self._records]

    def split_by(self, separator: str, quote: str = '"') -> "TextSheet":
        other = copy(self)
        other.separator, other.quote = separator, quote
        other.__dict__.pop("_records", None)
        return other

    def alternatives(self) -> Iterator[Sheet]:
        for separator in self.separators:
            split = copy(self.last_resort) if separator == " " and self.last_resort else self.split_by(separator)
            split.context = self.context
            yield split

    def grid_above(self, start: int, footer: str) -> tuple[Sheet, pl.DataFrame, list[str]]:
        """What follows the footer is never split, for it may have more fields than the table, or stray quotes."""
        pattern, above = re.compile(rf'^"?(?:{footer})', re.MULTILINE), copy(self)
        above._footer = pattern
        text = "".join(TextSheet._blocks(self, start))
        found = pattern.search(text)
        return above, above.grid(start), text[found.start() :].splitlines() if found else []

    def _lines_before(self, start: int) -> int:
        return self._records[start - 1][1] if start else 0

    def _width(self, start: int) -> int:
        """The header's fields, less empty ones at its end that no row fills."""
        if start == 0:
            return len(self.context.extract.header) or Counter(map(len, filter(None, self.head))).most_common()[0][0]
        header = self.head[start - 1]
        return max(i + 1 for row in self.head[start - 1 :] for i, cell in enumerate(row[: len(header)]) if cell)

    def _read_csv(self, path: Path, width: int, options: str) -> str:
        columns = ", ".join(f"c{i}: 'varchar'" for i in range(width))
        return (
            f"read_csv({file_literal(path)}, columns = {{{columns}}}, auto_detect = false, header = false, "
            f"delim = {literal(self.separator)}, quote = {literal(self.quote)}, escape = {literal(self.quote)}, "
            f"compression = 'none', hive_partitioning = false, "
            f"max_line_size = {max(2_000_000, 20 * self.context.limits.field_length)}, {options})"
        )

    def quick_rows(self, start: int) -> Rows:
        width = self._width(start)
        # DuckDB's `skip` loses rows after a quoted line break, so it is trusted with a one-line header and no more.
        if self.encoding == "utf-8" and self._lines_before(start) <= 1:
            return Rows(f"select * from {self._read_csv(self.path, width, f'skip = {start}')}", width)
        return self._copied_rows(start)

    def _copied_rows(self, start: int) -> Rows:
        width = self._width(start)
        return Rows(f"select * from {self._read_csv(self._tidy_copy(start, numbered=False), width, 'skip = 0')}", width)

    def rows(self, start: int) -> Rows:
        width = self._width(start)
        fields = max(width, len(self.head[start - 1]) if start else 0)  # a spreadsheet may add hundreds of empty ones
        names = [f"c{i}" for i in range(fields + SPARE_COLUMNS)]
        options = "null_padding = true, nullstr = '\x01', parallel = false"
        reader = self._read_csv(self._tidy_copy(start, numbered=True), len(names), options)
        table, above, connection = f"lines_{next(_tables)}", self._lines_before(start), self.context.connection
        try:
            connection.execute(f"""
                create temp table {table} as
                select {above} + sum(breaks + 1) over (rows unbounded preceding) - breaks as line, {", ".join(names)}
                from (
                    select *, strlen(whole) - strlen(replace(whole, chr(10), '')) as breaks
                    from (select *, concat({", ".join(names)}) as whole from {reader})
                )""")
        except duckdb.InvalidInputException as error:
            raise self._malformed(str(error), above) from None
        line, first = connection.execute(f"select max(line), arg_max(c0, line) from {table}").fetchall()[0]
        if first != LAST_LINE:
            raise self.error("a quote opens and never closes. Close it; if the file was cut off, fetch it again.", line)
        return Rows(f"select line::bigint as line, * exclude (line) from {table} where line < {line}", width, True)

    def _malformed(self, message: str, lines_above: int) -> Exception:
        found = re.search(r"Error on Line: (\d+)", message)
        line = lines_above + int(found[1]) if found else None
        if "line size" in message:
            return self.too_long(line)
        if "Number of Columns" in message:
            return self.error("it has far more fields than the header. Mend the line, or set `separator`.", line)
        return self.error('its quotes do not pair up. Inside a quoted field, write a quote twice: "a ""b""".', line)

    def _tidy_copy(self, start: int, *, numbered: bool) -> Path:
        """The rows from `start` on, in UTF-8 with one kind of line end.

        To be numbered, blank lines get a separator, or DuckDB would skip them, and a known last line is added, which
        an unclosed quote would swallow.
        """
        target = self.context.scratch_file(".csv")
        with target.open("w", encoding="utf-8", newline="") as tidy:
            for block in self._blocks(start):
                footer = self._footer.search(block) if self._footer else None
                block = block[: footer.start()] if footer else block
                tidy.write(re.sub(r"(?m)^\n", lambda _: self.separator + "\n", block) if numbered else block)
                self.ends_mid_line = not footer and not block.endswith("\n")
                if footer:
                    break
            if numbered:
                tidy.write(("\n" if self.ends_mid_line else "") + LAST_LINE + "\n")
        return target

    def _blocks(self, start: int) -> Iterator[str]:
        """The text from `head[start]` on, in stretches of whole lines."""
        self.encoding = self._encoding(whole=True)
        try:
            with self.path.open(encoding=self.encoding, errors=encoding.on_errors(self.encoding)) as source:
                for _ in range(self._lines_before(start)):
                    source.readline()
                while block := source.read(encoding.BLOCK):
                    yield (block + source.readline(encoding.BLOCK)).replace("\ufeff", "").rstrip("\x1a\0")
        except UnicodeError:
            raise self.error(
                f"it is not {self.encoding} throughout. If it was cut off, fetch it again; "
                "otherwise give its `encoding` in an [[extract]] block."
            ) from None
