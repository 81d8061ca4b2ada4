"""Holds DuckDB to the memory, threads and spill folder in a study's settings."""

import os
from pathlib import Path

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, literal, scalar
from tradewake.settings.machine import Machine

SHARE_OF_BUFFERS = 0.7  # DuckDB's limit counts its buffers, not Python, the allocator's slack or strings in flight
GIB_PER_THREAD = 0.25  # with less, a large grouping runs out of memory before it can spill


def spill_folder(study: Study, machine: Machine, name: str) -> Path:
    """DuckDB makes it when it first spills, and removes it on closing."""
    parent = study.work if machine.spill is None else study.root / Path(machine.spill).expanduser()
    if machine.spill is not None and not (parent.is_dir() and os.access(parent, os.W_OK)):
        raise TradewakeError(f"{study.settings}: `spill` is {parent}, which is no folder that you can write to.")
    return parent.absolute() / name


def apply_resource_limits(connection: Connection, machine: Machine, spill: Path) -> None:
    connection.execute("reset memory_limit; reset threads")
    # DuckDB's own limit is 80% of what the machine or its container has.
    available = scalar(connection, "select parse_formatted_bytes(current_setting('memory_limit'))") / 0.8 / 2**30
    buffers = SHARE_OF_BUFFERS * min(machine.memory_gb, available)
    cores = scalar(connection, "select current_setting('threads')")
    threads = machine.threads or min(cores, max(1, int(buffers / GIB_PER_THREAD)))
    connection.execute(f"set memory_limit = '{int(buffers * 1024)}MiB'; set threads = {threads}")
    if scalar(connection, "select current_setting('temp_directory')") != str(spill):  # fixed once it is in use
        connection.execute(f"set temp_directory = {literal(spill)}")
