"""Archives: gzip, bzip2, xz and zip. They are unpacked in full, because only their end shows that they are whole."""

import bz2
import gzip
import lzma
import shutil
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from tradewake.core.encoding import BLOCK
from tradewake.core.errors import TradewakeError
from tradewake.ingest.reader.sheet import Context

STREAMS: dict[str, Callable[[IO[bytes]], Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
STRETCH = 100e6  # bytes between two looks at the rate of unpacking. A smaller file may shrink by any ratio
MARGIN = 1.5  # by which a size that is projected from a file's start may be too high


def is_workbook(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        return any(name.startswith("xl/workbook.") for name in archive.namelist())


class Unpacker:
    """Unpacks one of the user's files. The limits hold for all that is in it together, however deep it lies."""

    def __init__(self, context: Context, file: str, path: Path) -> None:
        self.context, self.file, self.packed = context, file, path.stat().st_size
        self.unpacked = self.members = 0

    def stream(self, path: Path, form: str) -> Path:
        with path.open("rb") as packed:
            return self._copy(STREAMS[form](packed), packed, path.stat().st_size)

    def zip_members(self, file: str, path: Path, wanted: Callable[[str], bool]) -> Iterator[tuple[str, Path]]:
        with path.open("rb") as packed, zipfile.ZipFile(packed) as archive:
            named = sorted(((f"{file}/{m.filename}", m) for m in archive.infolist()), key=lambda pair: pair[0])
            members = [(name, member) for name, member in named if not member.is_dir() and wanted(name)]
            self.members += len(members)
            if self.members > (most := self.context.limits.members):
                raise self._error(f"it holds over {most:,} files. If that is right, raise `limits.members`.")
            declared = sum(member.file_size for _, member in members)
            self._check_size(self.unpacked + declared)
            self._check_disk(declared)
            for name, member in members:
                stream = archive.open(member)
                yield name, self._copy(stream, packed, packed.tell() + member.compress_size)

    def count_workbook(self, path: Path) -> None:
        """A workbook is a zip file too, and is unpacked in memory."""
        with zipfile.ZipFile(path) as book:
            self.unpacked += sum(part.file_size for part in book.infolist())
        self._check_size(self.unpacked)

    def _copy(self, stream: IO[bytes], packed: IO[bytes], end: int) -> Path:
        """A stream does not declare its size. Its rate tells early where it will end, and spares the disk."""
        target = self.context.scratch_file()  # never the member's own name, which could point outside the folder
        first = last = packed.tell()
        stretch = 0
        with stream, target.open("wb") as unpacked:
            while block := stream.read(BLOCK):
                self.unpacked += len(block)
                self._check_size(self.unpacked)
                stretch += unpacked.write(block)
                if stretch > STRETCH:
                    here = packed.tell()
                    self._check_ratio(stretch, here - last)
                    to_come = (end - here) * unpacked.tell() / (here - first) / MARGIN
                    self._check_gigabytes(self.unpacked + to_come)
                    self._check_disk(to_come)
                    last, stretch = here, 0
        return target

    def _check_size(self, unpacked: int) -> None:
        self._check_gigabytes(unpacked)
        self._check_ratio(unpacked, self.packed)

    def _check_gigabytes(self, unpacked: float) -> None:
        if unpacked > (most := self.context.limits.unpacked_gb) * 1e9:
            raise self._error(f"it unpacks to over {most:g} GB. If that is right, raise `limits.unpacked_gb`.")

    def _check_ratio(self, unpacked: int, packed: int) -> None:
        if unpacked > max(STRETCH, (most := self.context.limits.unpacked_ratio) * packed):
            raise self._error(
                f"it unpacks to over {most:g} times its size, which real data do not. "
                "If that is right, unpack it yourself or raise `limits.unpacked_ratio`."
            )

    def _check_disk(self, to_come: float) -> None:
        if to_come > (free := shutil.disk_usage(self.context.scratch).free):
            raise self._error(
                f"unpacking it takes at least {to_come / 1e9:.1f} GB more, and the disk has {free / 1e9:.1f} GB free. "
                "Make room, or move the study to a larger disk."
            )

    def _error(self, text: str) -> TradewakeError:
        return TradewakeError(f"{self.file}: {text}")
