"""Carries out a build's schedule, on either engine."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import duckdb

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection, identifier, literal
from tradewake.settings import Settings
from tradewake.warehouse.feeds import FEEDS, Feed
from tradewake.warehouse.own_tables import DESCRIPTION, own_tables, show_tables
from tradewake.warehouse.parsed_project import NodesFailed, ParsedProject
from tradewake.warehouse.plan import Plan, Step
from tradewake.warehouse.schedule import Stage, Task, schedule
from tradewake.warehouse.study_checks import of_model
from tradewake.warehouse.study_project import PACKAGE, StudyProject

Progress = Callable[[str], None]
OUT_OF_ROOM = (duckdb.IOException, duckdb.FatalException, duckdb.OutOfMemoryException, duckdb.TransactionException)
Warnings = dict[str, list[str]]  # by task, so that one that runs again replaces its own


class Engine(ABC):
    """Runs models. Feeds are filled in the draft warehouse, whichever it is."""

    name = "duckdb"

    def __init__(self, project: StudyProject, plan: Plan, settings: Settings, progress: Progress) -> None:
        self.project, self.plan, self.settings, self.progress = project, plan, settings, progress
        self.steps = {step.key: step for step in plan.steps}
        self.parsed: ParsedProject | None = None

    @abstractmethod
    def draft(self) -> AbstractContextManager[Connection]:
        """The new warehouse, with all that has been built so far."""

    @abstractmethod
    def replay(self, steps: Sequence[Step]) -> Warnings: ...

    @abstractmethod
    def run_dbt(self, parsed: ParsedProject, keys: Sequence[str], hooks: Collection[str]) -> dict[str, Any]: ...

    @abstractmethod
    def failure(self, faults: list[str]) -> TradewakeError:
        """For a fault in the shipped models."""

    def changed(self, relations: Sequence[str]) -> None:
        """These were filled, emptied or frozen in the draft."""
        return

    def drop(self, relations: Sequence[str]) -> None:
        with self.draft() as connection:
            kinds = kinds_of(connection)
            for relation in filter(kinds.__contains__, reversed(relations)):
                connection.execute(f"drop {kinds[relation]} {quoted(relation)}")

    def first_lines(self, message: str) -> str:
        return message

    @property
    def own_models(self) -> dict[str, str]:
        """The study's relations, each with the stem of its file."""
        own = self.parsed.own if self.parsed else {}
        return {key: Path(node.original_file_path).stem.lower() for key, node in own.items()}

    def prepare(self) -> list[Stage]:
        """All that can be found wrong before any model runs."""
        with self.draft() as connection:
            tables = own_tables(connection)
            marts = {step.name: step for step in self.plan.steps if step.schema == "main"}
            for name in show_tables(connection, marts, can_replace=bool(self.steps) and self.name == "duckdb"):
                own_view = replace(marts[name], code=f"from tables.{identifier(name)}", comments={"": DESCRIPTION})
                self.steps[own_view.key] = own_view
        tasks = {key: Task("replay", step.parents) for key, step in self.steps.items()}
        own: dict[str, Any] = {}
        self.notes = self.project.misnamed_files()
        if self.project.files or not self.steps or self.name != "duckdb":
            self.progress("Parsing the study's models")
            target = self.project.study.work / ("dbt" if self.name == "duckdb" else f"dbt-{self.name}")
            self.parsed = ParsedProject(self.project, self.plan, tables, target, self.name)
            tasks |= self.parsed.tasks(with_shipped=not self.steps)
            made = [node for node in self.parsed.own.values() if node.resource_type != "test"]
            own = {name.lower(): node for node in made for name in (node.name, node.alias)}
        names = {*tables, *own}
        self.needs = {feed.relation: [name.lower() for name in feed.needs(self.settings, names)] for feed in FEEDS}
        self.feeds = {feed.relation: feed for feed in FEEDS if self.needs[feed.relation]}
        self.notes += _nearly_rules(names, [feed for feed in FEEDS if feed.relation not in self.feeds])
        for key, feed in self.feeds.items():
            for name in own.keys() & self.needs[key]:
                _check_readable(name, own[name])
            tasks[key] = Task("feed", [f"main.{name}" for name in self.needs[key]], feed.is_rule)
        self.tasks = tasks
        stages = [stage for stage in schedule(tasks) if stage.action != "dbt" or self._runs_something(stage)]
        if self.parsed and self.parsed.has_hooks and stages[-1].action != "dbt":
            stages.append(Stage("dbt", []))  # `on-run-end` comes after all else
        return stages

    def carry_out(self, stages: Sequence[Stage]) -> list[str]:
        """Returns what the data tests, the feeds and dbt warn of. Any other failure is an error."""
        told: Warnings = {}
        of_dbt = [stage for stage in stages if stage.action == "dbt"]
        for stage in stages:
            if stage.action == "replay":
                told |= self.replay([self.steps[key] for key in stage.keys])
            elif stage.action == "feed":
                told |= {key: self._fill(self.feeds[key]) for key in stage.keys}
            elif stage.action == "freeze":
                self._freeze(stage.keys)
            elif stage.action == "undo":
                self._undo(stage.keys)
            else:
                hooks = {"on-run-start": stage is of_dbt[0], "on-run-end": stage is of_dbt[-1]}
                told |= self._through_dbt(stage.keys, [hook for hook, is_due in hooks.items() if is_due])
        in_order = [text for key in (*self.feeds, *self.tasks) for text in told.pop(key, [])]
        return [*self.notes, *(self.parsed.warnings if self.parsed else []), *in_order]

    def _runs_something(self, stage: Stage) -> bool:
        assert self.parsed
        return any(self.parsed.nodes[key].config.materialized != "ephemeral" for key in stage.keys)

    def _through_dbt(self, keys: Sequence[str], hooks: Collection[str]) -> Warnings:
        assert self.parsed
        try:
            results = self.run_dbt(self.parsed, keys, hooks)
        except NodesFailed as failed:
            raise self.blame(failed.results) from None
        told: Warnings = {}
        with self.draft() as connection:
            for key, result in results.items():
                if key in self.parsed.own:
                    told[key] = self.parsed.told_of(result)
                    _finish(connection, key, result.node)
                elif result.status == "warn":
                    told[key] = texts(
                        result.node.compiled_code, connection.execute(result.node.compiled_code).fetchall()
                    )
        return told

    def blame(self, results: Sequence[Any]) -> TradewakeError:
        assert self.parsed
        own = [result for result in results if result.node.package_name != PACKAGE]
        if not own:
            return self.failure([f"{r.node.name}: {self.first_lines(r.message)}" for r in results])
        lines, root = (
            ["The study's own models or tests failed, so the last warehouse was kept."],
            self.project.study.root,
        )
        for result in own:
            node, said = result.node, self.first_lines(of_model(str(result.message)))
            if result.status == "fail":
                said = f"the test `{node.name}` fails. {said}"
            lines.append(f"{self.parsed.file_of(node)}: {said}")
            if compiled := getattr(node, "compiled_path", None):
                lines.append(f"  As compiled, it is {self.project.name_of(root.absolute() / compiled)}.")
        if any(self.tasks[key].is_rule for key in self.feeds) and "does not exist" in " ".join(lines):
            lines.append("Before a sample rule, only what it reads with `ref` is built.")
        return TradewakeError("\n".join([*lines, f"The log is {self.project.study.work / 'dbt.log'}."]))

    def _unreadable(self, relations: Collection[str], error: duckdb.Error) -> Exception:
        """A view's SQL runs only when something reads it."""
        files = [self.tasks[key].file for key in relations if key in self.tasks and self.tasks[key].file]
        if isinstance(error, (*OUT_OF_ROOM, duckdb.InterruptException)):
            return error
        if not files:
            return self.failure([f"{', '.join(relations)}: {error}"])
        return TradewakeError(f"{', '.join(files)}: it cannot be read, so the last warehouse was kept.\n{error}")

    def _fill(self, feed: Feed) -> list[str]:
        self.progress(f"Filling {feed.name}")
        with self.draft() as connection:
            try:
                warnings = feed.fill(connection, self.settings)
            except duckdb.Error as error:
                raise self._unreadable(self.tasks[feed.relation].parents, error) from None
        self.changed([feed.relation])
        return warnings

    def _freeze(self, relations: Sequence[str]) -> None:
        """A rule that stayed a view would show what is left after it, and not what it took."""
        assert self.parsed
        with self.draft() as connection:
            kinds = kinds_of(connection)
            for relation in (relation for relation in relations if kinds.get(relation) == "view"):
                try:
                    connection.execute(f"create table raw.frozen as from {quoted(relation)}")
                except duckdb.Error as error:
                    raise self._unreadable([relation], error) from None
                connection.execute(
                    f"drop view {quoted(relation)}; create table {quoted(relation)} as from raw.frozen; "
                    "drop table raw.frozen"
                )
                _finish(connection, relation, self.parsed.nodes[relation])
        self.changed(relations)

    def _undo(self, keys: Sequence[str]) -> None:
        feeds = [key for key in keys if key in self.feeds]
        self.drop([key for key in keys if key not in feeds])
        with self.draft() as connection:
            for feed in feeds:
                connection.execute(f"delete from {feed}")
        self.changed(feeds)


def _check_readable(name: str, node: Any) -> None:
    if node.config.materialized == "ephemeral" or (node.schema, node.alias.lower()) != ("main", name):
        raise TradewakeError(
            f"{node.original_file_path}: the build reads `{name}` from the warehouse, so it cannot be ephemeral, or "
            "have an alias or a schema of its own. Remove that from its configuration."
        )


def _nearly_rules(names: Collection[str], idle: Sequence[Feed]) -> list[str]:
    return [
        f"`{name}` excludes nothing. If it is meant as a sample rule, call it `{feed.name}`."
        for feed in idle
        if feed.is_rule
        for name in get_close_matches(feed.name, names, cutoff=0.9)
    ]


def quoted(relation: str) -> str:
    return ".".join(map(identifier, relation.split(".", 1)))


def kinds_of(connection: Connection) -> dict[str, str]:
    """Whether each relation is a `view` or a `table`."""
    return dict(
        connection.execute("""
        select lower(table_schema || '.' || table_name), if(table_type = 'VIEW', 'view', 'table')
        from information_schema.tables where table_catalog = current_database()""").fetchall()
    )


def texts(test: str, rows: Sequence[Sequence[object]]) -> list[str]:
    """A shipped test that warns selects its sentences. They go by the alphabet, unless its last line orders them."""
    sentences = [", ".join(map(str, row)) for row in rows]
    return sentences if test.rstrip().rpartition("\n")[2].startswith("order by") else sorted(sentences)


def _finish(connection: Connection, relation: str, node: Any) -> None:
    """Make a study's model like a mart: described, and still readable when the file has another name."""
    if not (kind := kinds_of(connection).get(relation)):
        return
    name = quoted(relation)
    if kind == "view" and node.config.materialized == "view":
        query = node.compiled_code.replace(f'"{node.database}"."', '"')
        connection.execute(f"create or replace view {name} as (\n{query}\n)")
    if node.description:
        connection.execute(f"comment on {kind} {name} is {literal(node.description)}")
    present = {column.lower() for column in connection.sql(f"from {name}").columns}
    for column in node.columns.values():
        if column.description and column.name.lower() in present:
            connection.execute(f"comment on column {name}.{identifier(column.name)} is {literal(column.description)}")
