"""What a warehouse was built from: its inputs, its settings and the packages' versions."""

import json
import platform
import re
from contextlib import suppress
from importlib import metadata
from typing import Any

from tradewake import __version__
from tradewake.core.sql import Connection, scalar
from tradewake.settings import Settings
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


def record_build(connection: Connection, settings: Settings) -> None:
    """Kept in the warehouse, because `tradewake.toml` and the packages may change before `estimate` runs."""
    record = {"settings": settings.record(of_build=True), "versions": versions()}
    connection.execute("create table meta.build as select ? as record", [json.dumps(record)])


def describe_warehouse(warehouse: Connection) -> Record:
    """Its settings and versions are null if the release that built it kept none."""
    inputs = warehouse.execute(
        "select distinct file, sha256 from extract_files where sha256 != '' order by 1"
    ).fetchall()
    record: Record = {"fingerprint": build_fingerprint(warehouse), "inputs": dict(inputs)}
    if scalar(warehouse, "select count(*) from duckdb_tables() where schema_name = 'meta' and table_name = 'build'"):
        return record | json.loads(scalar(warehouse, "select record from meta.build"))
    return record | {"settings": None, "versions": None}
