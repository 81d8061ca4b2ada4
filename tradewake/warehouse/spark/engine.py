"""A build on Spark: raw tables go out as Parquet, dbt runs models and data tests there, and the tables come back."""

import shutil
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, connect, identifier
from tradewake.settings import Settings
from tradewake.warehouse.parsed_project import NodesFailed, ParsedProject
from tradewake.warehouse.plan import Step, compiled_plan
from tradewake.warehouse.resources import apply_resource_limits
from tradewake.warehouse.spark.driver import jobs_on_driver
from tradewake.warehouse.spark.exchange import declare, export_inputs, import_models, read_parquet, write_parquet
from tradewake.warehouse.spark.scratch import Scratch, check_shared_folder, open_scratch
from tradewake.warehouse.spark.session import SMALL_STUDY, Session, check_installed, first_lines, spark_session
from tradewake.warehouse.stages import Engine, Progress, Warnings, quoted, texts
from tradewake.warehouse.study_project import StudyProject


def check_ready(study: Study, settings: Settings) -> None:
    """What can be known before any file is read."""
    check_installed()
    check_shared_folder(study, settings)


def transform(project: StudyProject, settings: Settings, progress: Progress) -> tuple[list[str], dict[str, str]]:
    """Build on the study's draft. Returns the warnings, and the relations that the study's own models made."""
    study = Study(project.study.root.absolute())
    check_ready(study, settings)
    plan = compiled_plan(study.work, progress)
    if not plan.steps:
        raise TradewakeError(
            "A model that was added to tradewake's own looks at the data as it compiles, or needs dbt's hooks or "
            "materializations. It cannot be brought back from Spark. Move it to the study's models/, or build without "
            "`--engine spark`."
        )
    with open_scratch(study, study.draft.root, settings) as scratch:
        engine = Spark(StudyProject(study), plan, settings, progress)
        engine.scratch, engine.unfetched = scratch, []
        stages = engine.prepare()
        with engine.draft() as connection:
            inputs = export_inputs(connection, plan, scratch, progress, with_tables=bool(project.files))
        progress("Starting Spark")
        rows = sum(inputs.values())
        with spark_session(settings, scratch, rows, study.work / "spark.log") as session:
            engine.session, engine.is_small = session, rows < SMALL_STUDY
            for schema in {schema for schema, _ in inputs}:
                session.sql(f"create schema {schema}")
            for schema, name in inputs:
                declare(session, f"{schema}.`{name}`", scratch.table(schema, name))
            with jobs_on_driver(session, scratch, engine.limit_resources):
                warnings = engine.carry_out(stages)
        with engine.draft():  # what is left is fetched now that Java has given its memory back
            return warnings, engine.own_models


class Spark(Engine):
    name = "spark"
    scratch: Scratch
    session: Session
    is_small: bool
    unfetched: list[Step]

    def limit_resources(self, connection: Connection) -> None:
        apply_resource_limits(connection, self.settings.machine, self.scratch.local / "duckdb")

    @contextmanager
    def draft(self) -> Iterator[Connection]:
        with closing(connect(self.project.study.draft.warehouse)) as connection:
            self.limit_resources(connection)
            connection.execute("set preserve_insertion_order = false")
            steps, self.unfetched = self.unfetched, []
            import_models(connection, self.plan, steps, self.scratch, self.progress)
            yield connection

    def replay(self, steps: Sequence[Step]) -> Warnings:
        """dbt compiles them anew, for Spark. The code lists are among the inputs."""
        assert self.parsed
        steps = [step for step in steps if step.kind != "seed"]
        for step in (step for step in steps if not step.is_test):
            self.parsed.nodes[step.key].config.materialized = "spark_view" if step.kind == "view" else "spark_table"
        try:
            keys = [step.key for step in steps]
            results = self.parsed.run(keys, [], self.progress, {"TRADEWAKE_STORE_VIEWS": str(self.is_small)})
        except NodesFailed as failed:
            raise self.blame(failed.results) from None
        self.unfetched += steps
        warned = {key: result.node.compiled_code for key, result in results.items() if result.status == "warn"}
        return {key: texts(code, self.session.sql(code).collect()) for key, code in warned.items()}

    def run_dbt(self, parsed: ParsedProject, keys: Sequence[str], hooks: Collection[str]) -> dict[str, Any]:
        """The study's models come back as tables, since DuckDB may not read their SQL."""
        results = parsed.run(keys, hooks, self.progress)
        made = [result.node for result in results.values() if result.node.resource_type != "test"]
        with self.draft() as connection:
            for node in (node for node in made if node.config.materialized != "ephemeral"):
                self.progress(f"Fetching {node.name} from Spark")
                folder, schema = self.scratch.shared / "fetched", identifier(node.schema)
                try:
                    self.session.table(_on_spark(f"{node.schema}.{node.alias}")).write.parquet(str(folder))
                except Exception as error:
                    raise TradewakeError(
                        f"{parsed.file_of(node)}: Spark cannot read it, so the last warehouse was kept.\n"
                        f"{first_lines(error)}"
                    ) from None
                connection.execute(f"create schema if not exists {schema}")
                connection.execute(f"create table {schema}.{identifier(node.alias)} as {read_parquet(folder)}")
                shutil.rmtree(folder)
        return results

    def changed(self, relations: Sequence[str]) -> None:
        with self.draft() as connection:
            for relation in relations:
                self._drop_on_spark(relation)
                folder = self.scratch.table(*relation.split(".", 1))
                write_parquet(connection, f"from {quoted(relation)}", folder)
                declare(self.session, _on_spark(relation), folder)

    def drop(self, relations: Sequence[str]) -> None:
        super().drop(relations)
        for relation in reversed(relations):
            self._drop_on_spark(relation)

    def _drop_on_spark(self, relation: str) -> None:
        name, catalog = _on_spark(relation), self.session.catalog
        if catalog.tableExists(name):
            self.session.sql(f"drop {'view' if catalog.getTable(name).tableType == 'VIEW' else 'table'} {name}")
        shutil.rmtree(self.scratch.table(*relation.split(".", 1)), ignore_errors=True)

    def first_lines(self, message: str) -> str:
        return first_lines(message)

    def failure(self, faults: list[str]) -> TradewakeError:
        work = self.project.study.work
        return TradewakeError(
            "The models failed on Spark, so the last warehouse was kept.\n"
            + "\n".join(faults)
            + "\nUnless the disk or memory ran out, or the cluster failed, this is a fault in tradewake. "
            f"The logs are {work / 'dbt.log'} and {work / 'spark.log'}."
        )


def _on_spark(relation: str) -> str:
    return ".".join(f"`{part}`" for part in relation.split(".", 1))
