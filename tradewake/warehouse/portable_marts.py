"""Lets analyses read, in a warehouse of an earlier format, the marts that were added since."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import duckdb

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, identifier, scalar
from tradewake.warehouse.connection import FORMAT_VERSION, marts_of, open_warehouse
from tradewake.warehouse.plan import compiled_plan

OLDEST_FORMAT = 2  # portable marts are written over the marts of this format


@contextmanager
def open_for_analysis(study: Study) -> Iterator[Connection]:
    """A read-only connection that has each portable mart: if the file lacks one, as a temporary view."""
    with open_warehouse(study) as warehouse:
        if OLDEST_FORMAT <= scalar(warehouse, "select format_version from meta.warehouse") < FORMAT_VERSION:
            _add_portable_marts(warehouse, study)
        yield warehouse


def _add_portable_marts(warehouse: Connection, study: Study) -> None:
    steps, present = compiled_plan(study.work).steps, marts_of(warehouse)
    if not steps:
        raise TradewakeError(
            f"An earlier release built {study.warehouse}, and the dbt project has been changed so that only dbt itself "
            "can add the marts that it lacks. Run `tradewake build`."
        )
    for step in steps:
        if step.is_portable and step.name not in present:
            with suppress(duckdb.CatalogException):  # its parents are missing too, and their analysis then says so
                warehouse.execute(f"create temporary view {identifier(step.name)} as (\n{step.code}\n)")
