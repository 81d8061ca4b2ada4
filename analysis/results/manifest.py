"""`results/manifest.json`: what each analysis's results were made from.

It holds no date and no path, so the same inputs give the same manifest.
"""

import hashlib
import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tradewake.core.paths import Study
from tradewake.settings import Settings
from tradewake.settings.changes import as_given
from tradewake.warehouse.provenance import Record, versions


@dataclass(frozen=True)
class Origin:
    """What one run's analyses have in the manifest."""

    entry: Record
    warehouse: Record
    scripts: Mapping[str, str]

    def entry_of(self, analyses: Collection[str]) -> Record:
        """For an analysis, given with those whose data it used."""
        scripts = scripts_behind(self.scripts, analyses)
        return self.entry | ({"scripts": scripts} if scripts else {})


def script_digests(study: Study) -> dict[str, str]:
    """Of each file of Python in `analyses/`. Line ends differ on Windows."""
    return {
        path.relative_to(study.analyses).as_posix(): hashlib.sha256(
            path.read_bytes().replace(b"\r\n", b"\n")
        ).hexdigest()
        for path in sorted(study.analyses.rglob("[!.]*.py"))
    }


def scripts_behind(digests: Mapping[str, str], analyses: Collection[str]) -> dict[str, str]:
    """The analyses' own files, and with any of them the modules that they can import."""
    own = {file for file in digests if file.removesuffix(".py") in analyses}
    return {file: digest for file, digest in digests.items() if own and (file in own or file[0] == "_" or "/" in file)}


def origin_of(settings: Settings, built: Record, scripts: Mapping[str, str]) -> Origin:
    """`built` describes the warehouse."""
    entry = {"warehouse": built["fingerprint"], "seeds": dict(_seeds(settings.model_dump())), "code": _code_digest()}
    entry |= {"settings": settings.record(), "given": as_given(settings), "versions": versions()}
    return Origin(entry, {name: part for name, part in built.items() if name != "fingerprint"}, scripts)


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
