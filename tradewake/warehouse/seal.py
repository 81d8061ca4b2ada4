"""Tells whether a warehouse's file is still, byte for byte, what a build left."""

import hashlib
import zlib
from contextlib import suppress
from pathlib import Path

from tradewake.core.paths import Study


def log_of(path: Path) -> Path:
    return path.with_name(path.name + ".wal")


def seal_file(study: Study) -> Path:
    return study.work / "seal"


def seal_of(path: Path) -> str:
    return f"{_of_header(path)} {_of_all(path)}"


def is_as_built(study: Study) -> bool:
    """It reads the whole file, and so finds a corrupt block that no query has met."""
    kept = _kept(study)
    return kept[:1] == [_of_header(study.warehouse)] and kept[1:] == [_of_all(study.warehouse)]


def was_written_to(study: Study) -> bool:
    """False also if the study has lost its seal."""
    kept = _kept(study)
    if not kept or log_of(study.warehouse).exists():
        return bool(kept)
    # The dates come first, since on POSIX closing a file drops the lock that this process's connection has on it.
    is_later = study.warehouse.stat().st_mtime > seal_file(study).stat().st_mtime
    return is_later and kept[0] != _of_header(study.warehouse)


def _kept(study: Study) -> list[str]:
    with suppress(OSError, ValueError):
        return seal_file(study).read_text().split()
    return []


def _of_header(path: Path) -> str:
    """Changes when a `dbt run` or an analyst writes: DuckDB then logs beside the file, or rewrites its first blocks."""
    with path.open("rb") as file:
        return hashlib.sha256(file.read(3 * 4096) + bytes(log_of(path).exists())).hexdigest()


def _of_all(path: Path) -> str:
    checksum = 0
    with path.open("rb") as file:
        while chunk := file.read(2**22):
            checksum = zlib.crc32(chunk, checksum)
    return f"{checksum:08x}"
