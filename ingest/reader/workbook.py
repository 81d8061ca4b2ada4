"""Excel workbooks: xlsx, xlsb and xls."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import fastexcel
import polars as pl

from tradewake.ingest.reader.frames import by_position, register
from tradewake.ingest.reader.sheet import HEAD_ROWS, Context, Rows, Sheet

ERROR_CELL = "#ERROR!"
USUAL_WIDTH = 256
_TOO_LONG = r"^\d{16,}$"


def _with_exponents(cells: pl.Series, is_number: pl.Series) -> pl.Series:
    rows = (is_number & cells.str.contains(_TOO_LONG)).arg_true()
    return cells.scatter(rows, [f"{float(cell):.16E}" for cell in cells[rows]]) if len(rows) else cells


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
        if any(cell.str.contains(_TOO_LONG).any() for cell in cells):
            # Only a number can be read as true or false. One with more digits than Excel keeps must not pass for an id.
            flags = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
            cells = [_with_exponents(cell, flag.is_not_null()) for cell, flag in zip(cells, flags, strict=True)]
        self.cells = by_position(pl.DataFrame(cells))

    @cached_property
    def head(self) -> list[list[str]]:
        return [[(cell or "").strip() for cell in row[1:]] for row in self.cells.head(HEAD_ROWS).rows()]

    def rows(self, start: int) -> Rows:
        """Up to a stray value there may be thousands of empty columns, which SQL is spared."""
        width = min(self.cells.width - 1, max(USUAL_WIDTH, len(self.context.extract.header)))
        further = [column.name for column in self.cells[:, width + 1 :] if column.null_count() < len(column)]
        while further and further[0] == f"c{width}":
            width, further = width + 1, further[1:]
        return Rows(
            register(self.context, self.cells[start:].select(*self.cells.columns[: width + 1], *further)), width
        )

    def grid(self, start: int) -> pl.DataFrame:
        return self.cells[start:]


def worksheets(context: Context, file: str, path: Path) -> Iterator[Sheet]:
    book = fastexcel.read_excel(path.read_bytes())  # from bytes, so that the extension does not matter
    return (Worksheet(context, file, name, book) for name in book.sheet_names)
