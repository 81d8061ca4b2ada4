"""Small helpers for talking to DuckDB."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb

from tradewake.core import interrupts

Connection = duckdb.DuckDBPyConnection


def connect(database: Path | str = ":memory:", *, read_only: bool = False) -> Connection:
    """A connection that never downloads an extension and prints no progress bar."""
    connection = duckdb.connect(str(database), read_only=read_only)
    interrupts.watch_queries(connection)
    connection.execute("set autoinstall_known_extensions = false; set enable_progress_bar = false")
    return connection


@contextmanager
def plain_text(connection: Connection, wanted: bool) -> Iterator[None]:
    """Store text as it is. Compressing a column of many ids takes several times as long as all else about it."""
    connection.execute(f"set disabled_compression_methods = '{'dictionary,fsst' if wanted else ''}'")
    try:
        yield
    finally:
        with suppress(duckdb.Error):  # it would hide the first error
            connection.execute("set disabled_compression_methods = ''")


def literal(text: object) -> str:
    """Any text as an SQL string, so that it stays text."""
    return "'" + str(text).replace("'", "''").replace("\0", "") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def file_literal(path: Path) -> str:
    """One file, for DuckDB's readers, which would take brackets and stars as a pattern."""
    return literal(glob.escape(str(path.absolute())))


def scalar(connection: Connection, query: str) -> Any:
    """The first value that a query returns, or None."""
    rows = connection.execute(query).fetchall()
    return rows[0][0] if rows else None
