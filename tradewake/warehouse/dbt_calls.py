"""Calling dbt from within Python, on a study's folder."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from tradewake.core.paths import DBT_PROJECT, Study

# The profile's path is part of what dbt parses. Being the same for every study, it lets them share that work.
DRAFT = Study(Path()).draft.root.as_posix()


@contextmanager
def _environment(folder: Path, variables: Mapping[str, str]) -> Iterator[None]:
    """Keep the user's dbt variables, meant for other projects, out."""
    before = dict(os.environ)
    for name in [name for name in os.environ if name.startswith("DBT_") or name == "TRADEWAKE_MEMORY_LIMIT"]:
        del os.environ[name]
    os.environ.update(variables)
    os.environ["TRADEWAKE_STUDY"] = DRAFT  # relative also because dbt reads it as a URL, and would cut it at # or ?
    try:
        with chdir(folder):
            yield
    finally:
        os.environ.clear()
        os.environ.update(before)


def invoke_dbt(
    command: Sequence[str],
    study: Study,
    target: Path,
    *,
    on_event: Callable[[Any], None] = lambda event: None,
    manifest: Any = None,
    variables: Mapping[str, str] = {},
) -> Any:
    """Run a command on the study's draft. dbt's files go to `target`, and its log to dbt.log beside that."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    arguments = [
        *command,
        *("--log-level", "none", "--log-level-file", "info", "--no-send-anonymous-usage-stats", "--no-version-check"),
        *("--project-dir", str(study.root.absolute()), "--profiles-dir", str(DBT_PROJECT), "--profile", "tradewake"),
        *("--target-path", str(target.absolute()), "--log-path", str(target.absolute().parent), "--no-write-json"),
    ]
    with _environment(study.root, variables):
        try:
            outcome = dbtRunner(manifest, callbacks=[on_event]).invoke(arguments)
        finally:
            if DuckDBConnectionManager._ENV is not None:
                DuckDBConnectionManager._ENV.close()
            DuckDBConnectionManager.close_all_connections()
            _close_log()
    if isinstance(outcome.exception, KeyboardInterrupt):
        raise outcome.exception
    return outcome


def _close_log() -> None:
    """dbt leaves it open, and Windows would then not move or remove its folder."""
    import logging

    for handler in logging.getLogger("file_log").handlers:
        handler.close()


def relation_of(node: Any) -> str:
    """What a node of dbt's makes, as SCHEMA.NAME. A test makes nothing, and goes by its id."""
    return node.unique_id if node.resource_type == "test" else f"{node.schema}.{node.identifier}".lower()


def parents_of(node: Any, manifest: Any) -> list[str]:
    return sorted({relation_of(manifest.expect(key)) for key in node.depends_on_nodes})
