"""Tables in Excel. A number stays a number, unrounded: its decimals, stars and parentheses are the cell's format."""

import io
import math
import re
from datetime import datetime
from functools import cache
from typing import Any

from xlsxwriter import Workbook

from tradewake.analysis.output.publish.tables import Cell, Number, Table

ALIGN = {"l": "left", "c": "center", "r": "right"}
WIDEST = 60  # letters in a column


def excel(table: Table) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:  # or parts would go to the system's temporary folder
        book.set_properties({"created": datetime(2000, 1, 1)})  # so that the same table gives the same file
        sheet = book.add_worksheet("Table")
        sheet.hide_gridlines(2)
        look = cache(lambda **properties: book.add_format(properties))
        _write(sheet, 0, 0, table.title, look(bold=True))
        rows = [*table.header, *table.body, *table.footer]
        ruled = {len(table.header), len(table.header) + len(table.body), len(rows)}
        for i, row in enumerate(rows, 1):
            for j, (cell, align) in enumerate(zip(row, table.align, strict=True)):
                rules = {"top": int(i == 1), "bottom": int(i in ruled)}
                _write(sheet, i, j, cell, look(num_format=_number_format(cell), align=ALIGN[align], **rules))
        widths = [min(WIDEST, 3 + max(map(_width, column))) for column in zip(*rows, strict=True)]
        for j, width in enumerate(widths):
            sheet.set_column(j, j, width)
        for i, note in enumerate(table.notes, len(rows) + 1):
            _write(sheet, i, 0, note, look(font_size=9))
    return content.getvalue()


def _width(cell: Cell) -> int:
    return len(cell) if isinstance(cell, str) else len(cell.digits) + 3


def _number_format(cell: Cell) -> str:
    if isinstance(cell, str):
        return "@"  # text, even after an edit
    found = re.search(r"\.(\d+)", cell.style)
    decimals = "0" * (int(found[1]) if found else 0)
    digits = ("#,##0" if "," in cell.style else "0") + f".{decimals}".rstrip(".")
    digits = {"%": f"{digits}%", "e": f"{digits}E+00", "g": "General"}.get(cell.style[-1], digits)
    return f'"("{digits}")"' if cell.is_error else digits + (f'"{"*" * cell.stars}"' if cell.stars else "")


def _write(sheet: Any, row: int, column: int, cell: Cell, look: Any) -> None:
    """Never the library's `write`, which takes text that starts with = for a formula."""
    if isinstance(cell, Number) and math.isfinite(cell.value):
        sheet.write_number(row, column, cell.value, look)
    elif isinstance(cell, Number):
        sheet.write_string(row, column, cell.digits, look)
    elif cell.startswith("<r>"):  # the library would take it for its own markup, and not escape it
        sheet.write_rich_string(row, column, cell[0], cell[1:2], cell[2:], look)
    elif cell:
        sheet.write_string(row, column, cell, look)
    else:
        sheet.write_blank(row, column, None, look)
