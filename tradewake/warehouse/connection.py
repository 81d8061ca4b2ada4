"""Opening a built warehouse."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import duckdb

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, connect, literal, scalar
from tradewake.settings import read_settings
from tradewake.settings.machine import Machine
from tradewake.warehouse.resources import apply_resource_limits, spill_folder

FORMAT_VERSION = 4  # `require_warehouse` in dbt_project/macros/relations.sql has it too
STORAGE_VERSION = "v1.2.0"  # of DuckDB's file format: analysts' R and Python clients lag
# Ours are views. A study's own may be tables.
MARTS = """
    select view_name as name, view_oid as oid, comment from duckdb_views() where not internal and schema_name = 'main'
    union all select table_name, table_oid, comment from duckdb_tables() where not temporary and schema_name = 'main'"""
CORRUPTION = ("Corrupt database file", "Could not read enough bytes", "Could not read all bytes")
_connections = count(1)


def connect_privately(path: Path, *, read_only: bool = True) -> Connection:
    """To the file that is there now, under the name `warehouse`.

    DuckDB gives all of a process's connections to one path the same instance, with its settings, and with the file
    that was there when the first was made. An instance in memory is no one else's.
    """
    connection = connect()
    try:
        connection.execute(f"attach {literal(path.absolute())} as warehouse {'(read_only)' if read_only else ''}")
        connection.execute("use warehouse; detach memory")  # so that cursors start in the warehouse too
    except BaseException:
        connection.close()
        raise
    return connection


@contextmanager
def reading(study: Study) -> Iterator[Connection]:
    """`open_warehouse`, with a message for what can befall any query."""
    try:
        with open_warehouse(study) as warehouse:
            yield warehouse
    except Exception as error:  # DuckDB's errors also come through Arrow and polars, as theirs
        check_not_corrupt(study.warehouse, error)
        if isinstance(error, RuntimeError | duckdb.InterruptException) and "interrupted" in str(error).lower():
            raise KeyboardInterrupt from None
        if isinstance(error, duckdb.IOException | duckdb.OutOfMemoryException):
            raise TradewakeError(
                f"A query on {study.warehouse} stopped: {str(error).splitlines()[0]}\n"
                "If the disk is full or read-only, free some, or set `spill` under [machine] in the settings. "
                "If the memory is full, raise `memory_gb` or lower `threads` there."
            ) from None
        raise


def require_warehouse(study: Study) -> None:
    if not study.warehouse.is_file():
        raise TradewakeError(f"{study.warehouse} does not exist. Run `tradewake build` on the study first.")


def open_warehouse(study: Study) -> Connection:
    """A read-only connection."""
    require_warehouse(study)
    try:
        connection = connect_privately(study.warehouse)
        version = format_version(connection)
    except duckdb.Error as error:
        check_not_in_use(study.warehouse, error)
        check_not_corrupt(study.warehouse, error)
        raise TradewakeError(f"{study.warehouse} is no finished tradewake warehouse. Run `tradewake build`.") from None
    check_format(study.warehouse, version)
    machine, name = Machine(), f"tradewake-{os.getpid()}-{next(_connections)}"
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
    """Stop if the file failed to open because something is writing to it, or we may not read it."""
    if "file handle conflict" in str(error):
        raise TradewakeError(
            f"{path} is open for writing in this program. Close that connection, or make it with `read_only=True`."
        ) from None
    if "Permission denied" in str(error):
        raise TradewakeError(f"{path} cannot be opened: permission denied. Get the right to read it.") from None
    if any(sign in str(error) for sign in ("Could not set lock", "already open", "used by another process")):
        raise TradewakeError(
            f"{path} is open for writing in another program. "
            "Close it there, or open it read-only, as `tradewake sql` does."
        ) from None


def is_corruption(error: BaseException | None) -> bool:
    """Whether this error, or one that it stands for, came from a damaged file."""
    return error is not None and (any(sign in str(error) for sign in CORRUPTION) or is_corruption(error.__context__))


def check_not_corrupt(path: Path, error: BaseException) -> None:
    if is_corruption(error):
        raise TradewakeError(
            f"{path} is corrupt or cut off, as after a fault of the disk or a copy that failed. "
            "Run `tradewake build`, which makes it anew from the extracts, or copy it again."
        ) from None


def format_version(connection: Connection) -> int:
    return int(scalar(connection, "select format_version from meta.warehouse"))


def loaded_sources(connection: Connection) -> set[str]:
    return {name for (name,) in connection.execute("select source from extract_files where rows_loaded > 0").fetchall()}


def marts_of(connection: Connection) -> set[str]:
    """An earlier release built fewer."""
    return {name for (name,) in connection.execute(f"select lower(name) from ({MARTS})").fetchall()}


def build_warnings(connection: Connection) -> list[str]:
    return [text for (text,) in connection.execute("select warning from meta.warnings order by number").fetchall()]


def build_fingerprint(connection: Connection) -> str:
    """Equal for two warehouses exactly when the same code built them from the same files and settings."""
    return str(scalar(connection, "select fingerprint from meta.warehouse"))
