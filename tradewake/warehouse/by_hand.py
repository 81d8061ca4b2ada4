"""What someone made or changed in a warehouse after its build, which the next build would discard."""

import os
import shutil
from collections.abc import Mapping

import duckdb

from tradewake.core.paths import Study
from tradewake.core.sql import Connection, scalar
from tradewake.warehouse.connection import connect_privately
from tradewake.warehouse.contents import changed_relations
from tradewake.warehouse.seal import seal_file

MOST_NAMED = 20
OBJECTS = """
    select kind, schema_name, name, any_value(comment) as comment from (
        select 'table' as kind, database_name, schema_name, table_name as name, comment from duckdb_tables()
        union all select 'view', database_name, schema_name, view_name, comment from duckdb_views() where not internal
        union all select 'macro', database_name, schema_name, function_name, null from duckdb_functions()
            where not internal
        union all select 'sequence', database_name, schema_name, sequence_name, null from duckdb_sequences()
        union all select 'type', database_name, schema_name, type_name, null from duckdb_types() where not internal
        union all select 'index', database_name, schema_name, index_name, null from duckdb_indexes())
    where database_name = current_database() and schema_name != 'meta' and schema_name not like '%dbt_test__audit'
        and not regexp_matches(name, '__dbt_(tmp|backup)')
    group by kind, schema_name, name"""
# A release that kept no list described each mart, and put all else in these schemas.
NOT_OF_AN_EARLIER_BUILD = """
    schema_name not in ('raw', 'staging', 'intermediate', 'code_lists')
    and not (kind = 'view' and schema_name = 'main' and comment is not null)"""


def record_objects(connection: Connection) -> None:
    connection.execute(f"create table meta.objects as select kind, schema_name, name from ({OBJECTS})")


def made_by_hand(study: Study, own_models: Mapping[str, str]) -> list[str]:
    """What dbt has since made of `own_models` is not lost, for the build makes it again from their files."""
    since = seal_file(study).stat().st_mtime if seal_file(study).exists() else 0
    ran = {path.stem.lower() for path in (study.root / "target" / "run").rglob("*.*") if path.stat().st_mtime >= since}
    by_dbt = {relation for relation, name in own_models.items() if name in ran}
    try:
        with connect_privately(study.warehouse) as last:
            if scalar(last, "select 1 from duckdb_tables() where (schema_name, table_name) = ('meta', 'objects')"):
                rest = "anti join meta.objects using (kind, schema_name, name)"
            else:
                rest = f"where {NOT_OF_AN_EARLIER_BUILD}"
            added = last.execute(f"select kind, schema_name, name from ({OBJECTS}) {rest} order by 2, 3").fetchall()
            found = {f"{schema}.{name}": f"the {kind}" for kind, schema, name in added}
            for name in changed_relations(last) or []:
                found[name if "." in name else f"main.{name}"] = "a change to"
    except duckdb.Error:  # a corrupt file has nothing to keep
        return []
    return [f"{what} `{name.removeprefix('main.')}`" for name, what in found.items() if name.lower() not in by_dbt]


def keep_replaced(study: Study, found: list[str]) -> str:
    """Give the warehouse a second name before it is replaced. Returns the warning."""
    kept = study.new_replaced_folder() / study.warehouse.name
    try:
        os.link(study.warehouse, kept)
    except OSError:
        shutil.copyfile(study.warehouse, kept)
    named = ", ".join(found[:MOST_NAMED]) + (f" and {len(found) - MOST_NAMED} more" if found[MOST_NAMED:] else "")
    return (
        f"This build discards what was made by hand in the warehouse: {named}. So the last warehouse is kept as "
        f"{kept}, which you can delete. To have something in every build, put its query in models/NAME.sql, its rows "
        "in extracts/tables/, or a macro in an `on-run-start` hook."
    )
