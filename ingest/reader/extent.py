"""How far a workbook's filled cells reach, found without loading it.

A sheet is loaded as a full grid, by a library that ends the process when memory runs out. One stray value in a far
corner is enough for that. The size that a sheet declares counts empty formatted cells, and some programs get it wrong.
"""

import mmap
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from xlsxwriter.utility import xl_col_to_name

from tradewake.core.errors import TradewakeError
from tradewake.ingest.reader.sheet import Context

BYTES_A_CELL = 100  # at the peak of loading a sheet, filled or not
HARMLESS_CELLS = 3_000_000
EMPTIEST = 20  # a table has a value in one of this many cells, or more
SMALL_XLSB = 4_000_000  # bytes
_FILLED = rb""" r=["'](%s)(\d+)["'][^>]*(?<!/)>\s*<(?!/)"""


@dataclass
class Extent:
    rows: int = 0
    columns: int = 0
    filled: int = 0

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    def add(self, row: int, column: int, cells: int = 1) -> None:
        """Rows and columns count from 0."""
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
        self.filled += cells


def check_extent(context: Context, file: str, path: Path, form: str) -> None:
    stray = 0
    for number, extent in enumerate(_zipped(path) if form == "zip" else _xls(path.read_bytes()), 1):
        if not extent.cells:
            continue
        reach = f"{file}: worksheet {number} has values as far as row {extent.rows:,} and column "
        reach += xl_col_to_name(extent.columns - 1)
        delete = "Delete any stray value far from the table (Ctrl+End finds the corner)"
        if extent.cells > context.limits.cells:
            raise TradewakeError(
                f"{reach}, which is more than {context.limits.cells:,} cells. {delete}, or raise `limits.cells`."
            )
        stray += extent.cells if extent.cells > EMPTIEST * extent.filled else 0
        if stray > HARMLESS_CELLS:
            raise TradewakeError(f"{reach}, and is nearly empty in between. {delete}, or save the table as CSV.")
        try:
            mmap.mmap(-1, extent.cells * BYTES_A_CELL).close()
        except OSError:
            raise TradewakeError(f"{reach}, which does not fit in memory. Save the table as CSV.") from None


def _zipped(path: Path) -> Iterator[Extent]:
    with zipfile.ZipFile(path) as book:
        parts = [part for part in book.infolist() if re.fullmatch(r"(?i)xl/worksheets/[^/]*\.(xml|bin)", part.filename)]
        for part in sorted(parts, key=lambda part: (len(part.filename), part.filename)):
            with book.open(part) as sheet:
                yield _xlsb(sheet.read()) if part.filename.endswith("bin") else _xlsx(sheet)


def _columns_after(count: int) -> bytes:
    """A pattern for the letters of every column past the first `count`."""
    last = xl_col_to_name(count - 1) if count else ""
    later = [f"{last[:i]}[{chr(ord(x) + 1)}-Z][A-Z]{{{len(last) - i - 1}}}" for i, x in enumerate(last) if x != "Z"]
    return "|".join([f"[A-Z]{{{len(last) + 1},}}", *later]).encode()


def _xlsx(sheet: IO[bytes]) -> Extent:
    """Rows are stored in order. So of each block only the last cell matters, and those in a column not yet seen."""
    extent, overlap = Extent(), b""
    while block := sheet.read(1 << 18):
        extent.filled += block.count(b"c>")  # an empty cell has no closing tag
        block, overlap = overlap + block, block[-200:]
        cells = dict(re.findall(_FILLED % _columns_after(extent.columns), block))
        if last := re.match(rb"(?s).*" + _FILLED % b"[A-Z]+", block):
            cells[last[1]] = last[2]
        for letters, digits in cells.items():
            column = sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
            extent.add(int(digits) - 1, column - 1, cells=0)
    return extent


def _seven_bits(data: bytes, at: int) -> tuple[int, int]:
    number = shift = 0
    while data[at] > 127:
        number, shift, at = number | (data[at] & 127) << shift, shift + 7, at + 1
    return number | data[at] << shift, at + 1


def _xlsb(data: bytes) -> Extent:
    """Records of [MS-XLSB]: 0 starts a row, 2 to 11 are filled cells, and 148 declares the size."""
    extent, at, row = Extent(), 0, 0
    while at < len(data):
        kind, at = _seven_bits(data, at)
        size, at = _seven_bits(data, at)
        if kind == 0:
            (row,) = struct.unpack_from("<I", data, at)
        elif 2 <= kind <= 11:
            extent.add(row, *struct.unpack_from("<I", data, at))
        elif kind == 148 and len(data) > SMALL_XLSB:
            # Walking through a world table would take longer than loading it. A cell takes some 20 bytes.
            _, last_row, _, last_column = struct.unpack_from("<4I", data, at)
            if len(data) / 100 < (declared := (last_row + 1) * (last_column + 1)) < len(data) / 2:
                return Extent(last_row + 1, last_column + 1, declared)
        at += size
    return extent


def _xls(data: bytes) -> Iterator[Extent]:
    """Records of [MS-XLS]. Each sheet runs from a record 0x809 to its 0xA, after the workbook's own part."""
    stream, at, depth, extents = _workbook_stream(data), 0, 0, []
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == 0x809:
            extents += [] if depth else [Extent()]
            depth += 1
        elif kind == 0xA:
            depth -= 1
        elif depth == 1 and kind in (0x6, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, 0xBD):
            row, column = struct.unpack_from("<HH", stream, at + 4)
            cells = (size - 6) // 6 if kind == 0xBD else 1  # a run of numbers
            extents[-1].add(row, column + cells - 1, cells)
        at += 4 + size
    return iter(extents[1:])


def _workbook_stream(data: bytes) -> bytes:
    """An xls file is a small file system, [MS-CFB], whose files are chains of sectors."""

    def numbers(part: bytes) -> list[int]:
        return [number for (number,) in struct.iter_unpack("<I", part)]

    def chain(sectors: bytes, size: int, following: list[int], at: int) -> bytes:
        parts = {}
        while at < len(following) and at not in parts:
            parts[at], at = sectors[at * size : (at + 1) * size], following[at]
        return b"".join(parts.values())

    size, header = 1 << data[30], numbers(data[:512])
    sectors, listed, more = data[size:], header[19:], header[17]
    for _ in range(min(header[18], len(sectors) // size)):
        *further, more = numbers(sectors[more * size : (more + 1) * size])
        listed += further
    following = numbers(b"".join(sectors[at * size : (at + 1) * size] for at in dict.fromkeys(listed)))
    entries = list(struct.iter_unpack("<64s52xII4x", chain(sectors, size, following, header[12])))
    for name, first, length in entries:
        if name.decode("utf-16-le", "replace").split("\0")[0].lower() in ("workbook", "book"):
            if length >= 4096:
                return chain(sectors, size, following, first)[:length]
            small = chain(sectors, size, following, entries[0][1])
            return chain(small, 64, numbers(chain(sectors, size, following, header[15])), first)[:length]
    return b""
