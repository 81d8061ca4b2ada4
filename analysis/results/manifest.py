"""`results/manifest.json`: what each analysis's results were made from.

It holds no date and no path, so the same inputs give the same manifest.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from tradewake.core.files import atomic_write
from tradewake.core.paths import Study
from tradewake.settings import Settings
from tradewake.warehouse.provenance import Record, versions


def write_manifest(study: Study, settings: Settings, built: Record, ran: Iterable[str], *, keep_others: bool) -> None:
    """`built` describes the warehouse. With `keep_others`, analyses that did not run keep their entries."""
    analyses, warehouses = _earlier(study) if keep_others else ({}, {})
    entry = {"warehouse": built["fingerprint"], "seeds": dict(_seeds(settings.model_dump())), "code": _code_digest()}
    analyses |= dict.fromkeys(ran, entry | {"settings": settings.record(), "versions": versions()})
    warehouses[built["fingerprint"]] = {name: part for name, part in built.items() if name != "fingerprint"}
    needed = {entry["warehouse"] for entry in analyses.values()}
    manifest = {
        "estimates_sha256": hashlib.sha256(study.estimates.read_bytes()).hexdigest(),
        "analyses": analyses,
        "warehouses": {fingerprint: record for fingerprint, record in warehouses.items() if fingerprint in needed},
    }
    with atomic_write(study.manifest) as draft:
        draft.write_bytes((json.dumps(manifest, indent=2, ensure_ascii=False) + "\n").encode())


def _earlier(study: Study) -> tuple[Record, Record]:
    """Nothing, if the file is absent or damaged: an analysis without an entry has no known origin."""
    with suppress(FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        saved = json.loads(study.manifest.read_bytes())
        warehouses = {
            entry["warehouse"]: saved["warehouses"][entry["warehouse"]] for entry in saved["analyses"].values()
        }
        return saved["analyses"], warehouses
    return {}, {}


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
