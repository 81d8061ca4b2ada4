"""Opening a built warehouse."""

import os
from contextlib import suppress
from pathlib import Path

import duckdb

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, connect, scalar
from tradewake.settings import read_settings
from tradewake.settings.machine import Machine
from tradewake.warehouse.resources import apply_resource_limits, spill_folder

FORMAT_VERSION = 4  # `require_warehouse` in dbt_project/macros/relations.sql has it too
STORAGE_VERSION = "v1.2.0"  # of DuckDB's file format: analysts' R and Python clients lag


def open_warehouse(study: Study) -> Connection:
    """A read-only connection."""
    if not study.warehouse.is_file():
        raise TradewakeError(f"{study.warehouse} does not exist. Run `tradewake build` on the study first.")
    try:
        connection = connect(study.warehouse, read_only=True)
        version = format_version(connection)
    except duckdb.Error as error:
        check_not_in_use(study.warehouse, error)
        raise TradewakeError(f"{study.warehouse} is no finished tradewake warehouse. Run `tradewake build`.") from None
    check_format(study.warehouse, version)
    machine, name = Machine(), f"tradewake-{os.getpid()}"
    spill = study.root.absolute() / f".{name}"
    with suppress(TradewakeError):  # a warehouse opens without its settings, and on another machine
        machine = read_settings(study.settings).machine
        spill = spill_folder(study, machine, name) if machine.spill else spill
    apply_resource_limits(connection, machine, spill)
    return connection


def check_format(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise TradewakeError(f"{path} has format {version}, from a later release of tradewake. Upgrade tradewake.")


def check_not_in_use(path: Path, error: duckdb.Error) -> None:
    """Stop if the file failed to open because another program is writing to it."""
    if any(sign in str(error) for sign in ("Could not set lock", "already open", "used by another process")):
        raise TradewakeError(
            f"{path} is open for writing in another program. "
            "Close it there, or open it read-only, as `tradewake sql` does."
        ) from None


def format_version(connection: Connection) -> int:
    return int(scalar(connection, "select format_version from meta.warehouse"))


def loaded_sources(connection: Connection) -> set[str]:
    return {name for (name,) in connection.execute("select source from extract_files where rows_loaded > 0").fetchall()}


def marts_of(connection: Connection) -> set[str]:
    """An earlier release built fewer."""
    views = "select view_name from duckdb_views() where not internal and schema_name = 'main'"
    return {name for (name,) in connection.execute(views).fetchall()}


def build_warnings(connection: Connection) -> list[str]:
    return [text for (text,) in connection.execute("select warning from meta.warnings order by number").fetchall()]


def build_fingerprint(connection: Connection) -> str:
    """Equal for two warehouses exactly when the same code built them from the same files and settings."""
    return str(scalar(connection, "select fingerprint from meta.warehouse"))
