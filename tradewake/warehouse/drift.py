"""What has changed since a build: in the extracts, and in the warehouse itself.

A file whose size and date are those of its last check is not read again. The work folder keeps them, and without it
a check only takes longer.
"""

import json
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from tradewake.core.errors import TradewakeError
from tradewake.core.files import write_atomically
from tradewake.core.paths import Study
from tradewake.core.sql import Connection
from tradewake.ingest.extracts import data_files, sha256_of
from tradewake.warehouse.contents import changed_relations
from tradewake.warehouse.provenance import models_of_build
from tradewake.warehouse.seal import log_of, was_written_to
from tradewake.warehouse.study_project import StudyProject

QUICK_BYTES = 2**27  # what a quick look reads of the extracts, and the largest warehouse whose rows it reads
DROPPED = (duckdb.CatalogException, duckdb.BinderException)  # from a query on what someone has dropped or renamed
Stamp = list[int]  # a file's size and date


@dataclass(frozen=True)
class Drift:
    added: list[str] = field(default_factory=list)  # extracts
    removed: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    altered: list[str] = field(default_factory=list)  # tables and views of the build's
    may_be_altered: bool = False  # something wrote to a warehouse that has no digests to compare
    changed_models: list[str] = field(default_factory=list)  # files of the study's dbt project, removed ones too
    added_models: list[str] = field(default_factory=list)


def find_drift(study: Study, warehouse: Connection, ignore: Sequence[str], *, quick: bool = False) -> Drift:
    checked = _read_checked(study)
    before = json.dumps(checked)
    added, removed, changed = list[str](), list[str](), list[str]()
    with suppress(*DROPPED):
        added, removed, changed = _compare_extracts(study, warehouse, ignore, checked["extracts"], quick)
    stamp, has_log = _stamp(study.warehouse), log_of(study.warehouse).exists()
    altered: list[str] | None = []
    if has_log or checked["warehouse"] != stamp:
        altered = changed_relations(warehouse, reads_rows=not quick or stamp[0] <= QUICK_BYTES)
        if altered == [] and not has_log:
            checked["warehouse"] = stamp
    if not quick and json.dumps(checked) != before:
        _write_checked(study, checked)
    may_be_altered = altered is None and was_written_to(study)
    return Drift(added, removed, changed, altered or [], may_be_altered, *_compare_models(study, warehouse))


def _compare_models(study: Study, warehouse: Connection) -> tuple[list[str], list[str]]:
    """A new file changes no mart that exists, unless it is a sample rule."""
    project, built = StudyProject(study), models_of_build(warehouse)
    try:
        present = {_normal(name): digest for name, digest in project.hashes().items()}
    except TradewakeError:
        return [project.file.name] if built else [], []
    if built is None or not (present or project.file.exists()):  # a study can be copied without them
        return [], []
    built = {_normal(name): digest for name, digest in built.items()}
    changed = [name for name in built if present.get(name) != built[name]]
    added = [name for name in present if name not in built]
    changed += [
        name for name in added if Path(name).stem.lower() in ("excluded_firms", "excluded_links", "dbt_project")
    ]
    return changed, [name for name in added if name not in changed]


def stamp_extracts(study: Study, ignore: Sequence[str]) -> dict[str, Stamp]:
    """To be taken before they are hashed, so that a file that changes meanwhile is checked again."""
    return {name: _stamp(path) for name, path in data_files(study.extracts, ignore).items()}


def note_as_checked(study: Study, stamps: Mapping[str, Stamp], hashes: Mapping[str, str]) -> None:
    """After a build, which has read the extracts and knows its warehouse."""
    extracts = {name: [*stamp, hashes[name]] for name, stamp in stamps.items() if name in hashes}
    _write_checked(study, {"warehouse": _stamp(study.warehouse), "extracts": extracts})


def _compare_extracts(
    study: Study, warehouse: Connection, ignore: Sequence[str], checked: dict[str, Any], quick: bool
) -> tuple[list[str], list[str], list[str]]:
    try:
        present = data_files(study.extracts, ignore)
    except OSError:  # a colleague may be allowed the warehouse and not the extracts
        return [], [], []
    if not present:  # a study can be copied without them
        return [], [], []
    rows = warehouse.execute("select distinct file, sha256, layout != 'passed over' from extract_files").fetchall()
    known, paths = {_normal(name) for name, _, _ in rows}, {_normal(name): path for name, path in present.items()}
    removed, changed, budget = [], [], QUICK_BYTES
    for name, digest in sorted((name, digest) for name, digest, is_loaded in rows if is_loaded):
        path = paths.get(_normal(name), study.extracts / name)
        try:
            stamp = _stamp(path)
            if checked.get(name, [])[:2] != stamp:
                if quick and stamp[0] > budget:
                    continue
                budget -= stamp[0]
                checked[name] = [*stamp, sha256_of(path)]
            changed += [name] if checked[name][2:] != [digest] else []
        except FileNotFoundError:
            removed.append(name)
        except OSError:
            continue
    return [name for name in present if _normal(name) not in known], removed, changed


def _normal(name: str) -> str:
    """A copy by way of a Mac spells accents in another way."""
    return unicodedata.normalize("NFC", name)


def _stamp(path: Path) -> Stamp:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns]


def _read_checked(study: Study) -> dict[str, Any]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        saved = json.loads((study.work / "checked.json").read_bytes())
        return {"warehouse": saved["warehouse"], "extracts": dict(saved["extracts"])}
    return {"warehouse": None, "extracts": {}}


def _write_checked(study: Study, checked: Mapping[str, Any]) -> None:
    with suppress(OSError, TradewakeError):
        write_atomically(study.work / "checked.json", json.dumps(checked))
