"""Runs the models and data tests on a warehouse in DuckDB."""

import time
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from typing import Any, TextIO

import duckdb

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection, identifier, literal, scalar
from tradewake.settings import Settings
from tradewake.warehouse.connection import connect_privately
from tradewake.warehouse.parsed_project import ParsedProject
from tradewake.warehouse.plan import Plan, Step, compiled_plan
from tradewake.warehouse.stages import OUT_OF_ROOM, Engine, Progress, Warnings, kinds_of, quoted, texts
from tradewake.warehouse.study_project import StudyProject


def transform(
    project: StudyProject, settings: Settings, limit_resources: Callable[[Connection], None], progress: Progress
) -> tuple[list[str], dict[str, str]]:
    """Build on the study's draft. Returns the warnings, and the relations that the study's own models made."""
    study = project.study
    plan = compiled_plan(study.work, progress)
    # Opened as dbt's profile does, so that dbt joins this instance and keeps to its limits.
    opened = duckdb.connect(study.draft.warehouse.absolute(), config={"autoinstall_known_extensions": False})
    with closing(opened) as connection, (study.work / "build.log").open("w", encoding="utf-8", buffering=1) as log:
        limit_resources(connection)
        connection.execute("set enable_progress_bar = false; set preserve_insertion_order = false")
        engine = DuckDB(project, plan, settings, progress)
        engine.connection, engine.log = connection, log
        return engine.carry_out(engine.prepare()), engine.own_models


class DuckDB(Engine):
    connection: Connection
    log: TextIO

    def draft(self) -> AbstractContextManager[Connection]:
        return nullcontext(self.connection)

    def replay(self, steps: Sequence[Step]) -> Warnings:
        connection, warnings = self.connection, {}
        for step in steps:
            doing = f"{'Testing' if step.is_test else 'Building'} {step.name}"
            self.progress(doing)
            start, busy = time.perf_counter(), time.process_time()
            try:
                if step.kind == "warn":
                    warnings[step.key] = texts(step.code, connection.execute(step.code).fetchall())
                elif step.kind != "error":
                    create(connection, self.plan, step)
                elif rows := scalar(connection, f"select count(*) from (\n{step.code}\n)"):
                    raise self.failure([f"{step.name}: it fails in {rows:,} rows"])
            except (*OUT_OF_ROOM, duckdb.InterruptException):
                raise
            except duckdb.Error as error:
                raise self.failure([f"{step.name}: {error}"]) from None
            self._note(doing, start, busy)
        return warnings

    def _note(self, doing: str, start: float, busy: float) -> None:
        self.log.write(f"{time.perf_counter() - start:8.2f} s {time.process_time() - busy:8.2f} s of CPU  {doing}\n")

    def run_dbt(self, parsed: ParsedProject, keys: Sequence[str], hooks: Collection[str]) -> dict[str, Any]:
        start, busy = time.perf_counter(), time.process_time()
        self._carry_over([key for key in keys if parsed.nodes[key].resource_type == "snapshot"])
        memory = scalar(self.connection, "select current_setting('memory_limit')")
        results = parsed.run(keys, hooks, self.progress, {"TRADEWAKE_MEMORY_LIMIT": memory})
        self._note("Running dbt", start, busy)
        return results

    def _carry_over(self, snapshots: Sequence[str]) -> None:
        """A snapshot is a history, which no build could make again."""
        if not (snapshots and self.project.study.warehouse.exists()):
            return
        try:
            with connect_privately(self.project.study.warehouse) as last:
                kept = kinds_of(last).keys() & snapshots
        except duckdb.Error as error:
            raise TradewakeError(
                f"{self.project.study.warehouse} holds the history of your snapshots, and cannot be read: "
                f"{str(error).splitlines()[0]}\nPut back a copy of it, or move it away to start them anew."
            ) from None
        self.connection.execute(f"attach {literal(self.project.study.warehouse.absolute())} as last (read_only)")
        for relation in kept:
            self.connection.execute(f"create schema if not exists {identifier(relation.split('.')[0])}")
            self.connection.execute(f"create table {quoted(relation)} as from last.{quoted(relation)}")
        self.connection.execute("detach last")

    def failure(self, faults: list[str]) -> TradewakeError:
        log = self.project.study.work / ("build.log" if self.steps else "dbt.log")
        return TradewakeError(
            "The models failed, so the last warehouse was kept.\n"
            + "\n".join(faults)
            + f"\nUnless the disk or memory ran out, this is a fault in tradewake. The log is {log}."
        )


def create(connection: Connection, plan: Plan, step: Step) -> None:
    """A code list or a model, with its descriptions."""
    relation = f"{identifier(step.schema)}.{identifier(step.name)}"
    kind = "view" if step.kind == "view" else "table"
    connection.execute(f"create schema if not exists {identifier(step.schema)}")
    if step.kind == "seed":
        connection.execute(f"attach {literal(plan.code_lists)} as seeds (read_only)")
        connection.execute(f"create table {relation} as from seeds.{relation}; detach seeds")
    elif step.kind == "python":
        names: dict[str, Any] = {}
        exec(step.code, names)  # as dbt-duckdb does: the compiled model brings its own `dbt` object
        made = names["model"](names["dbtObj"](lambda name: connection.sql(f"from {name}")), connection)
        connection.register("made", made).execute(f"create table {relation} as from made").unregister("made")
    else:
        comments = "".join(
            f"comment on {f'column {relation}.{identifier(column)}' if column else f'{kind} {relation}'} "
            f"is {literal(text)};"
            for column, text in step.comments.items()
        )
        is_by_year = step.is_by_year and kind == "table"
        query = f"from (\n{step.code}\n) limit 0" if is_by_year else step.code
        connection.execute(f"begin; create {kind} {relation} as (\n{query}\n); {comments} commit")
        for condition in _a_year_at_a_time(connection) if is_by_year else []:
            connection.execute(f"insert into {relation} from (\n{step.code}\n) where {condition}")


def _a_year_at_a_time(connection: Connection) -> list[str]:
    """A year's groups fit in memory, and its rows then lie together. Each row meets exactly one condition."""
    years = scalar(connection, "select list(distinct year order by year) from raw.firm_to_firm where year is not null")
    rest = f"year is null or year not in ({', '.join(map(str, years))})" if years else "true"
    return [*(f"year = {year}" for year in years or []), rest]
