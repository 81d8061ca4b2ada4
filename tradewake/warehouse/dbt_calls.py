"""Calling dbt from within Python, on the project that is installed with it."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from tradewake.core.paths import DBT_PROJECT


def project_files() -> list[Path]:
    folders = (DBT_PROJECT / "models", DBT_PROJECT / "dbt_project")
    files = sorted(p for folder in folders for p in folder.rglob("*") if p.is_file() and p.suffix != ".pyc")
    return [DBT_PROJECT / "dbt_project.yml", *files]


@contextmanager
def dbt_environment(folder: Path, variables: Mapping[str, str] = {}) -> Iterator[None]:
    """Point the profile at `folder`, and keep the user's dbt variables, meant for other projects, out."""
    before = dict(os.environ)
    for name in [name for name in os.environ if name.startswith("DBT_")]:
        del os.environ[name]
    os.environ["TRADEWAKE_STUDY"] = "."  # dbt reads the path as a URL, and would cut it at # or ?
    os.environ.update(variables)
    try:
        with chdir(folder):
            yield
    finally:
        os.environ.clear()
        os.environ.update(before)


def invoke_dbt(
    command: Sequence[str],
    folder: Path,
    work: Path,
    *,
    progress: Callable[[str], None] = lambda step: None,
    manifest: Any = None,
    variables: Mapping[str, str] = {},
) -> Any:
    """Run a command on `folder`'s warehouse. dbt's files go to `work`/dbt, and its log to `work`/dbt.log."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    def on_event(event: Any) -> None:
        if event.info.name == "NodeStart":
            node = event.data.node_info
            progress(f"{'Testing' if node.resource_type == 'test' else 'Building'} {node.node_name}")

    arguments = [
        *command,
        *("--log-level", "none", "--log-level-file", "info"),
        *("--project-dir", str(DBT_PROJECT), "--profiles-dir", str(DBT_PROJECT)),
        *("--target-path", str(work.absolute() / "dbt"), "--log-path", str(work.absolute())),
    ]
    with dbt_environment(folder, variables):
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
