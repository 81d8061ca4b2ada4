"""Layouts: how the columns of a sheet become those of a raw table."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import polars as pl

from tradewake.core.errors import TradewakeError
from tradewake.ingest.reader.frames import LongSheet
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sums import whole_of
from tradewake.ingest.values import Kind


class LacksColumns(TradewakeError):
    """The file is a table, and a mapping might make it readable."""


@dataclass(frozen=True)
class RawTable:
    name: str
    fields: Mapping[str, Kind]
    has_many_ids: bool = False  # and is best stored with plain text


@dataclass(frozen=True)
class Reading:
    """A sheet as a layout understands it."""

    layout: str
    table: RawTable
    sheet: Sheet
    start: int  # the first row of data, as an index into the sheet's head
    header: Sequence[str]
    columns: Mapping[str, int]  # the position of each of our fields
    constants: Mapping[str, str] = field(default_factory=dict)
    kinds: Mapping[str, Kind] = field(default_factory=dict)  # where they differ from the table's
    scale: Mapping[str, float] = field(default_factory=dict)
    scale_columns: Mapping[str, int] = field(default_factory=dict)  # where the unit differs from row to row
    usual: Mapping[str, str] = field(default_factory=dict)  # the publisher's conventions, by setting
    optional: Sequence[str] = ()  # fields that the layout can do without
    is_mapped: bool = False  # has the layout itself followed the block's `columns`?
    drop_columns: Mapping[str, Sequence[int]] = field(default_factory=dict)  # where each column of `drop` stands
    left_out: Sequence[str] | None = None  # of a sheet that was made long, the columns that were not used
    skipped: int = 0  # lines that made no row
    spans_sheets: bool = False  # does the publisher spread one table over a workbook's sheets?


class Layout(Protocol):
    def __call__(self, sheet: Sheet, /) -> Reading | None:
        """None if the sheet is not in this layout."""


@dataclass(frozen=True)
class Source:
    """A folder of `extracts/`."""

    name: str
    tables: Sequence[RawTable]
    layouts: Sequence[Layout]  # tried in order
    companions: str = "(?!)"  # a pattern for the names of files that the publisher ships beside the data
    hints: Sequence[str] = ()  # further names that `constants` may set
    verbatim: Mapping[str, str] = field(default_factory=dict)  # fields that keep another's text as the file has it
    is_public: bool = False  # it holds no firm's data, so its rows of the ledger may be released unchecked
    is_open: bool = False  # its tables have whatever columns the files have
    priority: int = 0  # of two sources that fit a file equally well, `inspect` proposes the higher

    @property
    def fields(self) -> list[str]:
        names = [name for table in self.tables for name in table.fields]
        return list(dict.fromkeys([*names, *(["date"] if "year" in names else []), *self.hints]))


def key(name: str) -> str:
    """A column's name without case, accents, spaces or punctuation."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", name).casefold() if letter.isalnum())


def position(sheet: Sheet, header: Sequence[str], name: str) -> int | None:
    """Where a named column stands. Names that differ only in spelling are told apart by the exact one."""
    found = [i for i, cell in enumerate(header) if key(cell) == key(name)]
    if len(found) > 1:
        found = [i for i in found if header[i] == name] or found
    if len(found) > 1:
        raise sheet.error(f"two columns are called `{name}`. Rename or remove one.")
    return found[0] if found else None


def header_rows(sheet: Sheet) -> list[tuple[int, Sequence[str]]]:
    """Each row that may be the header, with the index of the row after it. Titles may stand above it."""
    if given := sheet.context.extract.header:
        return [(int(sheet.named_columns), given)]
    return list(enumerate(sheet.head[:1] if sheet.named_columns else sheet.head, 1))


def find_header(sheet: Sheet, fits: Callable[[Sequence[str]], object]) -> tuple[int, Sequence[str]] | None:
    return next(((start, header) for start, header in header_rows(sheet) if fits(header)), None)


@dataclass(frozen=True)
class Columns:
    """A layout with one column for each field, found by name.

    `required` and `optional` are words with spaces between. Of `value|tax`, it takes the first that exists.
    `names` gives a publisher's names for our fields, as keys, the preferred one first; our own name comes last.
    `marks`, written like `required`, are the keys that make a header the publisher's. Without them a mapping could lead
    any file into this layout, with its units and conventions.
    """

    name: str
    table: RawTable
    required: str
    optional: str = ""
    names: Mapping[str, str] = field(default_factory=dict)
    marks: str = ""
    constants: Mapping[str, str] = field(default_factory=dict)
    kinds: Mapping[str, Kind] = field(default_factory=dict)
    scale: Mapping[str, float] = field(default_factory=dict)
    usual: Mapping[str, str] = field(default_factory=dict)

    @property
    def fields(self) -> list[str]:
        return f"{self.required} {self.optional}".replace("|", " ").split()

    def __call__(self, sheet: Sheet) -> Reading | None:
        found = find_header(sheet, lambda header: self._is_marked(header) and not self.lacks(sheet, header))
        return self.reading(sheet, *found) if found else None

    def _is_marked(self, header: Sequence[str]) -> bool:
        return all(set(group.split("|")).intersection(map(key, header)) for group in self.marks.split())

    def _constants(self, sheet: Sheet) -> dict[str, str]:
        """What folders like `year=2011/` say about the rows inside them."""
        folders = re.findall(r"([^/=]+)=([^/]+)/", sheet.file)
        return {ours: value for name, value in folders for ours in self.fields if key(name) == key(ours)}

    def _names(self, sheet: Sheet, header: Sequence[str]) -> dict[str, str]:
        """The header's name for each of our fields that it has. A mapping comes before any default."""
        mapping = sheet.context.extract.columns
        present = set(map(key, header))
        free = present - set(map(key, mapping.values()))
        names = {
            ours: theirs for ours, theirs in mapping.items() if key(theirs) in present and whole_of(ours) in self.fields
        }
        for ours in self.fields:
            found = [name for name in (*self.names.get(ours, "").split(), ours) if key(name) in free]
            if found and ours not in mapping:
                names[ours] = found[0]
        return names

    def lacks(self, sheet: Sheet, header: Sequence[str]) -> list[str]:
        """The fields for which this header has no column."""
        extract = sheet.context.extract
        have = {*self._names(sheet, header), *extract.constants, *self._constants(sheet)}
        unmapped = [ours for ours in extract.columns if ours not in have]
        return unmapped + [
            group for group in self.required.split() if not {*have, *unmapped}.intersection(group.split("|"))
        ]

    def reading(self, sheet: Sheet, start: int, header: Sequence[str]) -> Reading:
        names = self._names(sheet, header)
        for group in f"{self.required} {self.optional}".split():
            present = [ours for ours in names if ours in group.split("|")]  # mapped ones first
            for ours in present[1:]:
                del names[ours]
        columns = {
            "year" if ours == "date" else ours: found
            for ours, theirs in names.items()
            if (found := position(sheet, header, theirs)) is not None
        }
        constants = {"year" if ours == "date" else ours: value for ours, value in self._constants(sheet).items()}
        constants = {ours: value for ours, value in {**constants, **self.constants}.items() if ours not in columns}
        return Reading(
            *(self.name, self.table, sheet, start, header, columns, constants, self.kinds, self.scale),
            usual=self.usual,
            optional=[group.split("|")[0] for group in self.optional.split()],
            is_mapped=not self.lacks(sheet, header),
        )


def long_reading(
    layout: str,
    table: RawTable,
    sheet: Sheet,
    frame: pl.DataFrame,
    constants: Mapping[str, str] | None = None,
    kinds: Mapping[str, Kind] | None = None,
    *,
    is_mapped: bool = False,
) -> Reading:
    """For a wide sheet that its layout has made long: `frame` has `line`, our fields, and perhaps `<field>_unit`."""
    header = [name for name in frame.columns if name != "line"]
    return Reading(
        layout,
        table,
        LongSheet(sheet, frame),
        1,
        header,
        {name: i for i, name in enumerate(header) if whole_of(name) in table.fields},
        constants or {},
        kinds or {},
        scale_columns={name.removesuffix("_unit"): i for i, name in enumerate(header) if name.endswith("_unit")},
        is_mapped=is_mapped,
    )


def melt(
    grid: pl.DataFrame, row_fields: Mapping[str, pl.Expr], columns: Mapping[int, Mapping[str, str]]
) -> pl.DataFrame:
    """One row for each cell in the given columns, with the fields of its row and of its column."""
    by_column = pl.DataFrame([{"cell": f"c{i}", **fields} for i, fields in columns.items()])
    cells = by_column["cell"].to_list()
    common = pl.Float64 if all(grid.schema[cell].is_numeric() for cell in cells) else pl.String
    return (
        grid.select("line", pl.col(cells).cast(common), **row_fields)
        .unpivot(cells, index=["line", *row_fields], variable_name="cell")
        .join(by_column, on="cell", maintain_order="left")
        .drop("cell")
    )
