"""Excel workbooks: xlsx, xlsb and xls."""

import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import fastexcel
import polars as pl

from tradewake.core.errors import TradewakeError
from tradewake.ingest.reader.frames import by_position, register
from tradewake.ingest.reader.sheet import HEAD_ROWS, Context, Rows, Sheet

ERROR_CELL = "#ERROR!"


class Worksheet(Sheet):
    form = "Excel"

    def __init__(self, context: Context, file: str, name: str, book: fastexcel.ExcelReader) -> None:
        super().__init__(context, file, name)
        # Asked for text, the library keeps words and leading zeros but rounds numbers to nine decimals.
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        batch, errors = sheet.to_arrow_with_errors()
        texts = pl.DataFrame(batch)
        for error in errors.errors if errors else []:  # it blanks #DIV/0! and the like, which must not pass for missing
            if "(NA)" not in error.detail:
                texts[error.offset_position] = ERROR_CELL
        numbers = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
        cells = [
            number.cast(pl.String).zip_with((text.cast(pl.Float64, strict=False) != number).fill_null(False), text)
            for text, number in zip(texts, numbers, strict=True)
        ]
        self.cells = by_position(pl.DataFrame(cells))

    @cached_property
    def head(self) -> list[list[str]]:
        return [[(cell or "").strip() for cell in row[1:]] for row in self.cells.head(HEAD_ROWS).rows()]

    def rows(self, start: int) -> Rows:
        return Rows(register(self.context, self.cells[start:]), self.cells.width - 1)

    def grid(self, start: int) -> pl.DataFrame:
        return self.cells[start:]


def _cells_spanned(addresses: list[tuple[bytes, bytes]]) -> int:
    letters = max((column for column, _ in addresses), key=lambda column: (len(column), column), default=b"")
    columns = sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
    return columns * max((int(row) for _, row in addresses), default=0)


def check_extent(context: Context, file: str, path: Path) -> None:
    """A sheet is read as a full grid, so one stray value in its far corner would take all the memory."""
    with zipfile.ZipFile(path) as book:
        for name in (name for name in book.namelist() if re.fullmatch(r"xl/worksheets/.*\.xml", name)):
            with book.open(name) as sheet:
                start = sheet.read(4096)
                declared = re.findall(rb'dimension ref="(?:\w+:)?([A-Z]+)(\d+)', start)
                if declared and _cells_spanned(declared) <= context.limits.cells:
                    continue
                filled = re.findall(
                    rb'c r="([A-Z]+)(\d+)"[^>/]*>', start + sheet.read()
                )  # formatting alone is harmless
            if _cells_spanned(filled) > context.limits.cells:
                raise TradewakeError(
                    f"{file}: a sheet spans more than {context.limits.cells:,} cells. "
                    "Delete any stray value far from the table, or raise `limits.cells`."
                )


def worksheets(context: Context, file: str, path: Path) -> Iterator[Sheet]:
    book = fastexcel.read_excel(path.read_bytes())  # from bytes, so that the extension does not matter
    return (Worksheet(context, file, name, book) for name in book.sheet_names)
