"""Runs the dbt project on a warehouse in DuckDB: code lists, models and data tests."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import duckdb

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, connect, identifier, literal, scalar
from tradewake.settings import Settings
from tradewake.warehouse.dbt_calls import invoke_dbt
from tradewake.warehouse.feeds import FEEDS, Feed
from tradewake.warehouse.own_tables import own_tables, show_tables
from tradewake.warehouse.plan import Plan, Step, compiled_plan

Progress = Callable[[str], None]
OUT_OF_ROOM = (duckdb.IOException, duckdb.FatalException, duckdb.OutOfMemoryException, duckdb.TransactionException)


def transform(
    folder: Path, work: Path, settings: Settings, limit_resources: Callable[[Connection], None], progress: Progress
) -> list[str]:
    """Build on `folder`'s warehouse. Returns what the data tests warn of; any other failure is an error."""
    plan = compiled_plan(work, progress)
    with closing(connect(Study(folder).warehouse.absolute())) as connection:
        limit_resources(connection)
        if plan.steps:
            return _run_plan(connection, plan, settings, work / "build.log", progress)
        limits = {"TRADEWAKE_MEMORY_LIMIT": scalar(connection, "select current_setting('memory_limit')")}
    return _run_dbt(folder, work, limits, progress)


def _with_feeds(plan: Plan, settings: Settings, own: list[str]) -> Iterator[Step | Feed]:
    """Each feed just before the first step that reads it, and after the steps that it needs."""
    waiting: dict[str, Step | Feed] = {step.relation: step for step in plan.steps}
    waiting |= {feed.relation: feed for feed in FEEDS if feed.needs(settings, own)}

    def visit(relation: str) -> Iterator[Step | Feed]:
        if node := waiting.pop(relation, None):
            parents = node.parents if isinstance(node, Step) else [f"main.{name}" for name in node.needs(settings, own)]
            for parent in parents:
                yield from visit(parent)
            yield node

    for relation in list(waiting):
        yield from visit(relation)


def _run_plan(connection: Connection, plan: Plan, settings: Settings, log: Path, progress: Progress) -> list[str]:
    warnings = []
    connection.execute("set preserve_insertion_order = false")
    with log.open("w", encoding="utf-8", buffering=1) as lines:
        own = own_tables(connection)
        show_tables(connection, [step.name for step in plan.steps if step.schema == "main"])
        for step in _with_feeds(plan, settings, own):
            if isinstance(step, Feed):
                warnings += step.fill(connection, settings)
                continue
            doing = f"{'Testing' if step.kind in ('warn', 'error') else 'Building'} {step.name}"
            progress(doing)
            start, busy = time.perf_counter(), time.process_time()
            try:
                if step.kind == "warn":
                    warnings += _texts(connection, step.code)
                elif step.kind != "error":
                    create(connection, plan, step)
                elif rows := scalar(connection, f"select count(*) from (\n{step.code}\n)"):
                    raise _failure([f"{step.name}: it fails in {rows:,} rows"], log)
            except (*OUT_OF_ROOM, duckdb.InterruptException):
                raise
            except duckdb.Error as error:
                raise _failure([f"{step.name}: {error}"], log) from None
            lines.write(f"{time.perf_counter() - start:8.2f} s {time.process_time() - busy:8.2f} s of CPU  {doing}\n")
    return warnings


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
        query = f"from (\n{step.code}\n) limit 0" if step.is_by_year else step.code
        connection.execute(f"begin; create {kind} {relation} as (\n{query}\n); {comments} commit")
        if step.is_by_year:  # a year's groups fit in memory, and its rows then lie together
            years = "select distinct year from raw.firm_to_firm where year is not null order by year"
            for (year,) in connection.execute(years).fetchall():
                connection.execute(f"insert into {relation} from (\n{step.code}\n) where year = {year}")


def _texts(connection: Connection, test: str) -> list[str]:
    return sorted(", ".join(map(str, row)) for row in connection.execute(test).fetchall())


def _run_dbt(folder: Path, work: Path, limits: dict[str, str], progress: Progress) -> list[str]:
    command = ["build", "--exclude-resource-type", "unit_test", "--no-write-json"]
    outcome = invoke_dbt(command, folder, work, progress=progress, variables=limits)
    results = [] if outcome.exception else list(outcome.result)
    if not outcome.success:
        failures = [f"{r.node.name}: {r.message}" for r in results if r.status in ("error", "fail")]
        raise _failure(failures or [str(outcome.exception)], work / "dbt.log")
    with closing(connect(Study(folder).warehouse.absolute())) as connection:
        return [text for r in results if r.status == "warn" for text in _texts(connection, r.node.compiled_code)]


def _failure(faults: list[str], log: Path) -> TradewakeError:
    return TradewakeError(
        "The models failed, so the last warehouse was kept.\n"
        + "\n".join(faults)
        + f"\nUnless the disk or memory ran out, this is a fault in tradewake. The log is {log}."
    )
