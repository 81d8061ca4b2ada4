"""The models that Spark's SQL cannot run alone. dbt hands them over as Python jobs, which run here, on the driver."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any
from unittest import mock

from tradewake.core.sql import Connection, connect
from tradewake.warehouse.spark import recursive_cte
from tradewake.warehouse.spark.exchange import declare, read_parquet, write_parquet
from tradewake.warehouse.spark.scratch import Scratch
from tradewake.warehouse.spark.session import Session


@contextmanager
def jobs_on_driver(session: Session, scratch: Scratch, limit_resources: Callable[[Connection], None]) -> Iterator[None]:
    """dbt-spark itself can send such jobs only to Databricks."""
    from dbt.adapters.spark import SparkAdapter

    def submit(adapter: Any, model: dict[str, Any], code: str) -> Any:
        schema, name = model["schema"], model["alias"]
        folder = scratch.shared / "jobs" / name
        if model["language"] == "python":
            with closing(connect()) as connection:
                limit_resources(connection)
                _run_python(session, connection, model["compiled_code"], folder, scratch.table(schema, name))
            declare(session, f"{schema}.{name}", scratch.table(schema, name))
        else:
            recursive_cte.create_table(session, f"{schema}.{name}", code, folder)
        shutil.rmtree(folder, ignore_errors=True)
        return adapter.generate_python_submission_response(None)

    with mock.patch.object(SparkAdapter, "submit_python_job", submit):
        yield


def _run_python(session: Session, connection: Connection, code: str, scratch: Path, table: Path) -> None:
    """The model gets DuckDB relations, as it does from dbt-duckdb."""

    def load(relation: str) -> Any:
        session.table(relation).write.mode("ignore").parquet(str(scratch / relation))
        return connection.sql(read_parquet(scratch / relation))

    names: dict[str, Any] = {}
    exec(code, names)
    connection.register("made", names["model"](names["dbtObj"](load), connection))
    write_parquet(connection, "from made", table)
