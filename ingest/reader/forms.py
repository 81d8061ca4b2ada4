"""Tells a file's form by its first bytes, never by its extension, and opens it."""

import errno
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from tradewake.core.encoding import decode
from tradewake.core.errors import TradewakeError
from tradewake.ingest.reader import archives
from tradewake.ingest.reader.aligned import text_sheet
from tradewake.ingest.reader.extent import check_extent
from tradewake.ingest.reader.frames import parquet_sheet
from tradewake.ingest.reader.packages import package_sheet
from tradewake.ingest.reader.r_objects import r_sheets
from tradewake.ingest.reader.records import json_sheet
from tradewake.ingest.reader.sheet import Context, Sheet
from tradewake.ingest.reader.workbook import worksheets

DEEPEST_ARCHIVE = 3
_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]1AY",
    "xz": rb"\xfd7zXZ",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "Parquet": rb"PAR1",
    "Excel": rb"\xd0\xcf\x11\xe0",
    "Stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01",
    "SAS": rb"\x00{12}\xc2\xea\x81\x60",
    "SAS transport": rb"HEADER RECORD\*{7}LIB",
    "SPSS": rb"\$FL[23]",
    "R": rb"RD[XAB][23]\n|X\n\x00\x00\x00",
}


def form_of(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(1024)
    for form, signature in _SIGNATURES.items():
        if re.match(signature, start):
            return form
    return "JSON" if re.match(r'\s*(\{\s*["}]|\[\s*[{\]])', decode(start)) else "text"


def open_file(context: Context, file: str, path: Path, wanted: Callable[[str], bool]) -> Iterator[list[Sheet]]:
    """The sheets of a file, or of each `wanted` member of an archive in turn."""
    # All is unpacked before any of it is read, so that an archive past its limits is refused early.
    for member, unpacked, form in list(_members(archives.Unpacker(context, file, path), file, path, wanted, 0)):
        with _damage_explained(member, form):
            sheets = _sheets(context, member, unpacked, form)
            for sheet in sheets:
                sheet.check_limits()
        yield sheets


def _members(
    unpacker: archives.Unpacker, file: str, path: Path, wanted: Callable[[str], bool], depth: int
) -> Iterator[tuple[str, Path, str]]:
    """The name, place and form of each file that is no archive."""
    form = form_of(path)
    if depth > DEEPEST_ARCHIVE:
        raise TradewakeError(f"{file}: archives lie more than {DEEPEST_ARCHIVE} deep in it. Unpack it yourself.")
    with _damage_explained(file, form):
        if form in archives.STREAMS:
            yield from _members(unpacker, file, unpacker.stream(path, form), wanted, depth + 1)
        elif form == "zip" and not archives.is_workbook(path):
            for member, unpacked in unpacker.zip_members(file, path, wanted):
                yield from _members(unpacker, member, unpacked, wanted, depth + 1)
        else:
            if form == "zip":
                unpacker.count_workbook(path)
            yield file, path, form


@contextmanager
def _damage_explained(file: str, form: str) -> Iterator[None]:
    try:
        yield
    except (TradewakeError, MemoryError, duckdb.OutOfMemoryException):
        raise
    except Exception as error:  # a dozen libraries, each with its own errors for a damaged file
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            raise
        reason = (str(error) or type(error).__name__).splitlines()[0][:200]
        raise TradewakeError(
            f"{file}: it starts as a {form} file, but is cut off, damaged or locked with a password ({reason}). "
            "Fetch it again, or save it anew."
        ) from None


def _sheets(context: Context, file: str, path: Path, form: str) -> list[Sheet]:
    match form:
        case "text":
            return [text_sheet(context, file, path)]
        case "Parquet":
            return [parquet_sheet(context, file, path)]
        case "JSON":
            return [json_sheet(context, file, path)]
        case "zip" | "Excel":
            check_extent(context, file, path, form)
            return list(worksheets(context, file, path))
        case "R":
            return list(r_sheets(context, file, path))
    return [package_sheet(context, file, path, form)]
