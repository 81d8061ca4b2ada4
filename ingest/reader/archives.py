"""Archives: gzip, bzip2, xz and zip. They are unpacked in full, because only their end shows that they are whole."""

import bz2
import gzip
import lzma
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from tradewake.core.encoding import BLOCK
from tradewake.core.errors import TradewakeError
from tradewake.ingest.reader.sheet import Context

STREAMS: dict[str, Callable[[Path], Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
ALWAYS_ALLOWED = 100e6  # bytes; a small file may shrink by any ratio


def check_size(context: Context, file: str, packed: int, unpacked: int) -> None:
    limits = context.limits
    if unpacked > limits.unpacked_gb * 1e9:
        raise TradewakeError(
            f"{file}: it unpacks to over {limits.unpacked_gb:g} GB. If that is right, raise `limits.unpacked_gb`."
        )
    if unpacked > max(ALWAYS_ALLOWED, limits.unpacked_ratio * packed):
        raise TradewakeError(
            f"{file}: it unpacks to over {limits.unpacked_ratio:g} times its size, which real data do not. "
            "If that is right, unpack it yourself or raise `limits.unpacked_ratio`."
        )


def _unpack(context: Context, file: str, stream: IO[bytes], packed: int) -> Path:
    target = context.scratch_file()  # never the member's own name, which could point outside the folder
    with stream, target.open("wb") as unpacked:
        while block := stream.read(BLOCK):
            unpacked.write(block)
            check_size(context, file, packed, unpacked.tell())
    return target


def unpack_stream(context: Context, file: str, path: Path, form: str) -> Path:
    return _unpack(context, file, STREAMS[form](path), path.stat().st_size)


def is_workbook(context: Context, file: str, path: Path) -> bool:
    """Is this zip file an Excel workbook? Either way its declared size must be within the limits."""
    with zipfile.ZipFile(path) as archive:
        check_size(context, file, path.stat().st_size, sum(member.file_size for member in archive.infolist()))
        return any(name.startswith("xl/workbook.") for name in archive.namelist())


def zip_members(context: Context, file: str, path: Path, wanted: Callable[[str], bool]) -> Iterator[tuple[str, Path]]:
    with zipfile.ZipFile(path) as archive:
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            name = f"{file}/{member.filename}"
            if not member.is_dir() and wanted(name):
                yield name, _unpack(context, name, archive.open(member), member.compress_size)
