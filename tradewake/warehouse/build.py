"""Builds a study's warehouse beside the old one, and swaps it in whole or not at all."""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from tradewake import __version__
from tradewake.core import interrupts, terminal
from tradewake.core.errors import TradewakeError
from tradewake.core.files import require_writable, retry_while_locked
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, connect, literal
from tradewake.ingest.extracts import ExtractFile, list_extracts
from tradewake.ingest.load import Loader, fingerprint
from tradewake.settings import Settings, encoding_warnings, read_settings
from tradewake.warehouse.by_hand import keep_replaced, made_by_hand, record_objects
from tradewake.warehouse.connection import (
    FORMAT_VERSION,
    STORAGE_VERSION,
    build_fingerprint,
    check_format,
    check_not_in_use,
    connect_privately,
    format_version,
)
from tradewake.warehouse.contents import record_contents
from tradewake.warehouse.drift import note_as_checked, stamp_extracts
from tradewake.warehouse.feeds import create_feeds
from tradewake.warehouse.model_settings import load_settings
from tradewake.warehouse.own_tables import own_tables
from tradewake.warehouse.provenance import record_build
from tradewake.warehouse.resources import apply_resource_limits, spill_folder
from tradewake.warehouse.seal import is_as_built, log_of, seal_file, seal_of, was_written_to
from tradewake.warehouse.stages import OUT_OF_ROOM, Progress
from tradewake.warehouse.study_project import StudyProject, project_files
from tradewake.warehouse.transform import transform

Warn = Callable[[Iterable[str]], None]


def build(
    study: Study, progress: Progress = lambda step: None, engine: str = "duckdb", warn: Warn = terminal.warn
) -> bool:
    """Bring the warehouse up to date. False if it already was. `warn` hears of what the build is about to replace."""
    settings = read_settings(study.settings)
    if any("?" in part for part in study.root.resolve().parts[1:]):  # on Windows a long path's drive has one
        raise TradewakeError(f"DuckDB cannot write under a path with a ? in it. Rename or move {study.root.resolve()}.")
    require_writable(study.work)
    study.work.mkdir(exist_ok=True)
    try:
        lock = FileLock(study.work / "build.lock").acquire(blocking=False)  # the system frees it if we are killed
    except Timeout:
        raise TradewakeError(f"Another build of {study.root} is running. Wait for it to end.") from None
    draft = study.draft
    with lock:
        # Named after the study, so that the next build removes what a killed one left.
        name = f"tradewake-{hashlib.sha256(os.fsencode(study.root.resolve())).hexdigest()[:12]}"
        spill = spill_folder(study, settings.machine, name)
        shutil.rmtree(spill, ignore_errors=True)
        shutil.rmtree(draft.root, ignore_errors=True)
        draft.root.mkdir()
        try:
            return _build(study, spill, settings, engine, progress, warn)
        except OUT_OF_ROOM as error:
            raise TradewakeError(
                f"The build stopped, and the last warehouse was kept: {str(error).splitlines()[0]}\n"
                f"If the disk under {study.root} is full, free some. If the memory is, raise `memory_gb` or lower "
                "`threads` under [machine] in the settings. Then build again."
            ) from None
        finally:
            shutil.rmtree(draft.root, ignore_errors=True)
            shutil.rmtree(spill, ignore_errors=True)


def _build(study: Study, spill: Path, settings: Settings, engine: str, progress: Progress, warn: Warn) -> bool:
    def limit_resources(connection: Connection) -> None:
        apply_resource_limits(connection, settings.machine, spill)
        connection.execute("set max_vacuum_tasks = 0")  # merging half-filled blocks would write them twice

    progress("Hashing the extracts")
    stamps = stamp_extracts(study, settings.ignore)
    files = list_extracts(study.extracts, settings)
    project, draft = StudyProject(study), study.draft
    models = project.hashes()
    wanted = _fingerprint(files, settings, engine, models | project.variables)
    hashes = {file.name: file.sha256 for file in files}
    progress("Checking the last warehouse")
    last = _last_fingerprint(study)
    if last == wanted:
        note_as_checked(study, stamps, hashes)
        with suppress(OSError, TradewakeError), connect_privately(study.warehouse) as built:  # it may be read-only
            warn(project.write(own_tables(built)))
        return False
    require_writable(study.root)
    with closing(connect()) as connection:
        limit_resources(connection)
        if last:
            connection.execute(f"attach {literal(study.warehouse.absolute())} as last (read_only)")
        connection.execute(
            f"attach {literal(draft.warehouse.absolute())} as draft (storage_version '{STORAGE_VERSION}')"
        )
        loader = Loader(connection, "draft.raw", "last.raw" if last else None, settings, draft.root / "scratch")
        warnings = encoding_warnings(study.settings, settings) + loader.load(files, progress)
        load_settings(connection, "draft.raw.settings", settings)
        create_feeds(connection, "draft.raw")
        connection.execute("checkpoint draft; use draft")
        warn(project.write(own_tables(connection)))
    if engine == "spark":
        from tradewake.warehouse.spark.engine import transform as transform_on_spark

        told, own_models = transform_on_spark(project, settings, progress)
    else:
        told, own_models = transform(project, settings, limit_resources, progress)
    progress("Sealing the warehouse")
    with closing(connect(draft.warehouse.absolute())) as connection:
        limit_resources(connection)
        _stamp(connection, wanted, warnings + told, settings, models)
    _swap(draft.warehouse, study, own_models, warn, was_as_built=bool(last))
    note_as_checked(study, stamps, hashes)
    return True


def _fingerprint(files: Sequence[ExtractFile], settings: Settings, engine: str, models: Mapping[str, str]) -> str:
    used = engine, settings.record(of_build=True), models
    digest = hashlib.sha256(repr((__version__, used, [fingerprint(file, settings) for file in files])).encode())
    for path in project_files():
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _last_fingerprint(study: Study) -> str | None:
    """None unless the last warehouse is still as a build left it, so that its raw tables can be copied."""
    if not study.warehouse.exists():
        return None
    try:
        with connect_privately(study.warehouse) as last:
            check_format(study.warehouse, format_version(last))
            found = build_fingerprint(last)
    except duckdb.Error as error:
        check_not_in_use(study.warehouse, error)
        return None
    return found if is_as_built(study) else None


def _stamp(
    connection: Connection, fingerprint: str, warnings: Sequence[str], settings: Settings, models: Mapping[str, str]
) -> None:
    connection.execute("create schema meta")
    record_build(connection, settings, models)
    record_objects(connection)
    record_contents(connection)
    connection.execute(
        "create table meta.warehouse as select ?::integer as format_version, ? as tradewake_version, ? as fingerprint",
        [FORMAT_VERSION, __version__, fingerprint],
    )
    connection.execute(
        "create table meta.warnings as select generate_subscripts(texts, 1) as number, unnest(texts) as warning "
        "from (select ?::varchar[] as texts)",
        [list(warnings)],
    )
    connection.execute("checkpoint")


def _swap(new: Path, study: Study, own_models: Mapping[str, str], warn: Warn, *, was_as_built: bool) -> None:
    old, seal = study.warehouse, seal_of(new)
    with new.open("r+b") as file:
        os.fsync(file.fileno())
    if old.exists():
        try:  # a writer would go on to log changes beside the new file, and so would corrupt it
            connect_privately(old, read_only=not log_of(old).exists()).close()
        except duckdb.Error as error:
            check_not_in_use(old, error)
        if (was_written_to(study) or not was_as_built) and (found := made_by_hand(study, own_models)):
            warn([keep_replaced(study, found)])
    with interrupts.postponed():
        log_of(old).unlink(missing_ok=True)
        try:
            retry_while_locked(lambda: new.replace(old))
        except PermissionError:  # Windows does not replace a file that is open
            raise TradewakeError(
                f"{old} cannot be replaced. Close the programs that have it open, and build again."
            ) from None
        seal_file(study).write_text(seal)
