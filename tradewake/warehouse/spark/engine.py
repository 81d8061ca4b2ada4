"""A build on Spark: raw tables go out as Parquet, dbt runs models and data tests there, and the tables come back."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.settings import Settings
from tradewake.warehouse.dbt_calls import invoke_dbt
from tradewake.warehouse.plan import Plan, compiled_plan
from tradewake.warehouse.resources import apply_resource_limits
from tradewake.warehouse.spark.driver import jobs_on_driver
from tradewake.warehouse.spark.exchange import declare, export_inputs, import_models
from tradewake.warehouse.spark.scratch import check_shared_folder, open_scratch
from tradewake.warehouse.spark.session import SMALL_STUDY, Session, check_installed, first_lines, spark_session

Progress = Callable[[str], None]


def check_ready(study: Study, settings: Settings) -> None:
    """What can be known before any file is read."""
    check_installed()
    check_shared_folder(study, settings)


def transform(folder: Path, work: Path, settings: Settings, progress: Progress) -> list[str]:
    """Build on `folder`'s warehouse. Returns what the data tests warn of; any other failure is an error."""
    folder, work = folder.absolute(), work.absolute()
    study, warehouse = Study(work.parent), Study(folder).warehouse
    check_ready(study, settings)
    plan = compiled_plan(work, progress)
    if not plan.steps:
        raise TradewakeError(
            "A model that was added to the dbt project looks at the data as it compiles, or needs dbt's hooks or "
            "materializations. It cannot be brought back from Spark. Build without `--engine spark`."
        )
    with open_scratch(study, folder, settings) as scratch:
        limit_resources = partial(apply_resource_limits, machine=settings.machine, spill=scratch.local / "duckdb")
        with closing(connect(warehouse)) as connection:
            limit_resources(connection)
            connection.execute("set preserve_insertion_order = false")
            inputs = export_inputs(connection, plan, scratch, progress)
        progress("Starting Spark")
        rows = sum(inputs.values())
        with spark_session(settings, scratch, rows, work / "spark.log") as session:
            for schema in {schema for schema, _ in inputs}:
                session.sql(f"create schema {schema}")
            for schema, name in inputs:
                declare(session, f"{schema}.{name}", scratch.table(schema, name))
            with jobs_on_driver(session, scratch, limit_resources):
                warnings = run_dbt(session, plan, folder, work, rows < SMALL_STUDY, progress)
        with closing(connect(warehouse)) as connection:
            limit_resources(connection)
            connection.execute("set preserve_insertion_order = false")
            import_models(connection, plan, scratch, progress)
    return warnings


def run_dbt(session: Session, plan: Plan, folder: Path, work: Path, is_small: bool, progress: Progress) -> list[str]:
    """The warnings come in the order of a build on DuckDB."""
    progress("Starting dbt")
    command = [
        *("build", "--target", "spark", "--no-write-json", "--no-populate-cache"),
        *("--exclude-resource-type", "unit_test", "--exclude-resource-type", "seed"),
        *("--exclude-resource-type", "exposure"),
    ]
    outcome = invoke_dbt(command, folder, work, progress=progress, variables={"TRADEWAKE_STORE_VIEWS": str(is_small)})
    results = [] if outcome.exception else list(outcome.result)
    if not outcome.success:
        failures = [f"{r.node.name}: {first_lines(r.message)}" for r in results if r.status in ("error", "fail")]
        raise TradewakeError(
            "The models failed on Spark, so the last warehouse was kept.\n"
            + "\n".join(failures or [first_lines(outcome.exception)])
            + "\nUnless the disk or memory ran out, or the cluster failed, this is a fault in tradewake. "
            f"The logs are {work / 'dbt.log'} and {work / 'spark.log'}."
        )
    warned = {result.node.alias: result.node.compiled_code for result in results if result.status == "warn"}
    return [
        text
        for step in plan.steps
        if step.kind == "warn" and step.name in warned
        for text in sorted(", ".join(map(str, row)) for row in session.sql(warned[step.name]).collect())
    ]
