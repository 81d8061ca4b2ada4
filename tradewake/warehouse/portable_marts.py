"""Lets analyses read, in a warehouse of an earlier format, the marts that were added since."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, identifier
from tradewake.warehouse.connection import FORMAT_VERSION, format_version, reading
from tradewake.warehouse.plan import compiled_plan

OLDEST_FORMAT = 2  # portable marts are written over the marts of this format
# For a mart that older ones cannot give: what the earlier release assumed. `warehouse.main.NAME` is the stored mart.
STAND_INS = {path.stem: path for path in sorted(Path(__file__).with_name("stand_ins").glob("*.sql"))}


@contextmanager
def open_for_analysis(study: Study) -> Iterator[Connection]:
    """A read-only connection that has each portable mart and stand-in that an older file lacks, as a temporary view."""
    with reading(study) as warehouse:
        if OLDEST_FORMAT <= format_version(warehouse) < FORMAT_VERSION:
            _add_portable_marts(warehouse, study)
        yield warehouse


def _add_portable_marts(warehouse: Connection, study: Study) -> None:
    steps = compiled_plan(study.work).steps
    if not steps:
        raise TradewakeError(
            f"An earlier release built {study.warehouse}, and the dbt project has been changed so that only dbt itself "
            "can add the marts that it lacks. Run `tradewake build`."
        )
    for step in steps:
        if step.name in STAND_INS:
            code = STAND_INS[step.name].read_text(encoding="utf-8")
        elif step.is_portable:
            code = step.code
        else:
            continue
        with suppress(duckdb.CatalogException):  # its parents are missing too, and their analysis then says so
            warehouse.execute(f"create temporary view {identifier(step.name)} as (\n{code}\n)")
