"""`results/manifest.json`: what each analysis's results were made from.

It holds no date and no path, so the same inputs give the same manifest.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tradewake.settings import Settings
from tradewake.settings.changes import as_given
from tradewake.warehouse.provenance import Record, versions


@dataclass(frozen=True)
class Origin:
    """What one run's analyses have in the manifest."""

    entry: Record
    warehouse: Record


def origin_of(settings: Settings, built: Record) -> Origin:
    """`built` describes the warehouse."""
    entry = {"warehouse": built["fingerprint"], "seeds": dict(_seeds(settings.model_dump())), "code": _code_digest()}
    entry |= {"settings": settings.record(), "given": as_given(settings), "versions": versions()}
    return Origin(entry, {name: part for name, part in built.items() if name != "fingerprint"})


def as_file(manifest: Record, estimates: bytes) -> bytes:
    analyses, warehouses = manifest.get("analyses", {}), manifest.get("warehouses", {})
    needed = {entry["warehouse"] for entry in analyses.values()}
    whole = {
        "estimates_sha256": hashlib.sha256(estimates).hexdigest(),
        "analyses": analyses,
        "warehouses": {fingerprint: record for fingerprint, record in warehouses.items() if fingerprint in needed},
    }
    return (json.dumps(whole, indent=2, ensure_ascii=False) + "\n").encode()


def from_file(content: bytes) -> Record:
    """Nothing, if the file is damaged: an analysis without an entry has no known origin."""
    with suppress(ValueError, KeyError, TypeError, AttributeError):
        saved = json.loads(content)
        if all(isinstance(saved["warehouses"][entry["warehouse"]], dict) for entry in saved["analyses"].values()):
            return saved
    return {}


def _seeds(settings: Mapping[str, Any], section: str = "") -> Iterator[tuple[str, int]]:
    for name, value in settings.items():
        if isinstance(value, Mapping):
            yield from _seeds(value, f"{section}{name}.")
        elif name.split("_")[-1] == "seed":
            yield section + name, value


def _code_digest() -> str:
    """A checkout can change while its version stays. Line ends and the order of names differ on Windows."""
    files = sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix)
    return hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in files)).hexdigest()
