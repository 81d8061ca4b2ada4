"""`results/checksums.json`: for each analysis, a hash of its part of each file, to tell what was cut or edited.

Of the files that all analyses share, the content is hashed and not the bytes. So other line ends change nothing, and
one analysis can be run again without vouching for the others.
"""

import csv
import hashlib
import io
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

Checksums = dict[str, dict[str, str]]  # by analysis, and by file below results/
CHECKSUMS = "checksums.json"
SHARED = ESTIMATES, NOTES, EXHIBITS, MANIFEST = "estimates.csv", "notes.json", "exhibits.json", "manifest.json"


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def of_shared(files: Mapping[str, bytes]) -> Checksums:
    """A file counts as far as it can be read."""
    found: Checksums = {}
    for file, content in files.items():
        parts: dict[str, list[Any]] = {}
        with suppress(ValueError, TypeError, KeyError, AttributeError, csv.Error):
            for analysis, part in _parts(file, content):
                parts.setdefault(analysis, []).append(part)
        for analysis, own in parts.items():
            found.setdefault(analysis, {})[file] = sha256(json.dumps(own).encode())
    return found


def _parts(file: str, content: bytes) -> Iterator[tuple[str, Any]]:
    if file == ESTIMATES:  # without empty cells, since some columns come and go with other analyses
        for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")):
            yield str(row["analysis"]), {name: cell for name, cell in row.items() if cell}
        return
    saved = json.loads(content)
    if file == NOTES:
        yield from ((note["analysis"], note) for note in saved)
    elif file == EXHIBITS:
        yield from saved.items()
    else:
        yield from ((name, [e, saved["warehouses"][e["warehouse"]]]) for name, e in saved["analyses"].items())


def damaged_parts(recorded: Checksums, files: Mapping[str, bytes]) -> dict[str, list[str]]:
    """For each analysis, the shared files whose part is not as recorded."""
    found = of_shared(files)
    damaged = {
        name: [file for file in SHARED if recorded.get(name, {}).get(file) != found.get(name, {}).get(file)]
        for name in recorded | found
    }
    return {name: some for name, some in damaged.items() if some}


def damaged_without_record(files: Mapping[str, bytes], manifest: Mapping[str, Any]) -> dict[str, list[str]]:
    """Earlier releases kept one hash of `estimates.csv`, in the manifest, and the first kept none."""
    found, estimates = of_shared(files), files[ESTIMATES].replace(b"\r\n", b"\n")
    kept = manifest.get("estimates_sha256")
    is_whole = kept in (sha256(files[ESTIMATES]), sha256(estimates)) if kept else estimates.endswith(b"\n")
    damaged = {
        name: ([ESTIMATES] if NOTES in own and not is_whole else [])
        + ([NOTES] if ESTIMATES in own and NOTES not in own else [])
        + ([EXHIBITS] if MANIFEST in own and EXHIBITS not in own else [])
        for name, own in found.items()
    }
    return {name: some for name, some in damaged.items() if some}


def changed_copies(recorded: Checksums, folder: Path) -> dict[str, list[str]]:
    """For each analysis, its files in `tables/` and `data/` that are not as recorded."""

    def is_same(path: Path, digest: str) -> bool:
        if not path.is_file():
            return False
        content = path.read_bytes()
        return sha256(content) == digest or sha256(content.replace(b"\r\n", b"\n")) == digest

    changed = {
        name: [file for file, digest in files.items() if file not in SHARED and not is_same(folder / file, digest)]
        for name, files in recorded.items()
    }
    return {name: some for name, some in changed.items() if some}
