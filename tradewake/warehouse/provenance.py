"""What a warehouse was built from: its inputs, its settings and the packages' versions."""

import json
import platform
import re
from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from typing import Any

from tradewake import __version__
from tradewake.core.sql import Connection, scalar
from tradewake.settings import Settings
from tradewake.settings.changes import OF_BUILD, as_given, restore
from tradewake.warehouse.connection import build_fingerprint

Record = dict[str, Any]


def versions() -> dict[str, str]:
    """Of Python, tradewake and the packages that it names."""
    found = {"tradewake": __version__, "python": platform.python_version()}
    found["system"] = f"{platform.system()} {platform.machine()}"
    for requirement in next((d.requires or [] for d in metadata.distributions(name="tradewake")), []):
        if "extra ==" not in requirement:
            name = re.split(r"[^\w.-]", requirement)[0]
            with suppress(metadata.PackageNotFoundError):
                found[name] = metadata.version(name)
    return found


def record_build(connection: Connection, settings: Settings, models: Mapping[str, str]) -> None:
    """Kept in the warehouse, because `tradewake.toml` and the packages may change before `estimate` runs."""
    record = {"settings": settings.record(of_build=True), "versions": versions(), "given": _given(settings)}
    record["models"] = dict(models)  # the hashes of the files in the study's own dbt project
    connection.execute("create table meta.build as select ? as record", [json.dumps(record)])


def _given(settings: Settings) -> Record:
    """Which of the build's settings the file sets, as against those left to their defaults."""
    given = {
        name: {key: value for key, value in part.items() if f"{name}.{key}" in OF_BUILD}
        for name, part in as_given(settings).items()
        if isinstance(part, dict)
    }
    whole = {name: value for name, value in as_given(settings).items() if name in OF_BUILD and name not in given}
    return whole | {name: part for name, part in given.items() if part}


def settings_of_build(warehouse: Connection) -> tuple[Settings | None, set[str]]:
    """Those that it was built with, and the names of those that it tells. The first format tells only a few."""
    if record := _build_record(warehouse):
        return restore(record["settings"], record.get("given")), OF_BUILD
    row = warehouse.execute("from raw.settings")
    kept = dict(zip([column[0] for column in row.description], row.fetchall()[0], strict=True))
    return restore(kept), OF_BUILD & kept.keys()


def models_of_build(warehouse: Connection) -> dict[str, str] | None:
    """None if the release that built it ran no study's models."""
    return (_build_record(warehouse) or {}).get("models")


def _build_record(warehouse: Connection) -> Record | None:
    if scalar(warehouse, "select count(*) from duckdb_tables() where schema_name = 'meta' and table_name = 'build'"):
        return json.loads(scalar(warehouse, "select record from meta.build"))
    return None


def describe_warehouse(warehouse: Connection) -> Record:
    """Its settings and versions are null if the release that built it kept none."""
    inputs = warehouse.execute(
        "select distinct file, sha256 from extract_files where sha256 != '' order by 1"
    ).fetchall()
    record: Record = {"fingerprint": build_fingerprint(warehouse), "inputs": dict(inputs)}
    return record | (_build_record(warehouse) or {"settings": None, "versions": None})
