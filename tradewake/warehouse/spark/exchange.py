"""Tables travel between DuckDB and Spark as Parquet."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from tradewake.core.sql import Connection, file_literal, identifier, literal
from tradewake.warehouse.own_tables import own_tables
from tradewake.warehouse.plan import Plan, Step
from tradewake.warehouse.spark.scratch import Scratch
from tradewake.warehouse.spark.session import Session
from tradewake.warehouse.transform import create

INPUTS = "from duckdb_tables() where database_name = current_database()"


def export_inputs(
    connection: Connection, plan: Plan, scratch: Scratch, progress: Callable[[str], None], *, with_tables: bool
) -> dict[tuple[str, str], int]:
    """The raw tables, the code lists and, for its own models, the study's tables. Returns the rows of each."""
    for step in plan.steps:
        if step.kind == "seed":
            create(connection, plan, step)
    rows = {}
    tables = [("tables", name) for name in own_tables(connection) if with_tables]
    for schema, name in connection.execute(f"select schema_name, table_name {INPUTS}").fetchall() + tables:
        progress(f"Writing {name} for Spark")
        query = f"from {identifier(schema)}.{identifier(name)}"
        rows[schema, name] = write_parquet(connection, query, scratch.table(schema, name))
    return rows


def write_parquet(connection: Connection, query: str, folder: Path) -> int:
    folder.mkdir(parents=True)
    return connection.execute(f"copy ({query}) to {literal(folder / 'rows.parquet')}").fetchall()[0][0]


def declare(session: Session, relation: str, folder: Path) -> None:
    """Make what DuckDB wrote a table of Spark's."""
    session.catalog.createTable(relation, path=str(folder), source="parquet")


def read_parquet(folder: Path) -> str:
    """A query for DuckDB. A folder's name is never taken for a column."""
    files = ", ".join(file_literal(path) for path in sorted(folder.glob("*.parquet")))
    return f"from read_parquet([{files}], hive_partitioning = false)"


def import_models(
    connection: Connection, plan: Plan, steps: Sequence[Step], scratch: Scratch, progress: Callable[[str], None]
) -> None:
    """Tables get Spark's rows, in the types that DuckDB would have given them. Views get DuckDB's SQL."""
    for step in steps:
        if step.kind == "view":
            create(connection, plan, step)
        elif step.kind in ("table", "python"):
            progress(f"Fetching {step.name} from Spark")
            rows = read_parquet(scratch.table(step.schema, step.name))
            shape = f"from (\n{step.code}\n)" if step.kind == "table" else rows
            create(connection, plan, replace(step, kind="table", code=f"{shape} limit 0", is_by_year=False))
            connection.execute(f"insert into {identifier(step.schema)}.{identifier(step.name)} by name {rows}")
