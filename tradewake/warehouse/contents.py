"""A digest of each table and view that a build made, to tell later which of them someone has changed.

It is kept in the warehouse, so it goes with every copy. What a person adds beside them changes no digest.
"""

import hashlib
import json
import re

import duckdb

from tradewake.core.sql import Connection, identifier, scalar

Relation = tuple[str, str]  # schema and name
# Floats count to seven digits, or to 1e-10 near zero, since dbt running the same model again gives other last digits.
# The odd offset keeps whole and round numbers off the edges between two roundings.
ROUNDED = "try_cast({} + 0.00123456789 as float)"


def record_contents(connection: Connection) -> None:
    contents = [
        (*relation, outline, _digest(connection, relation, columns))
        for relation, (outline, columns) in _outlines(connection).items()
    ]
    connection.execute(
        "create or replace table meta.contents as select ? as engine, ? as record", [_engine(), json.dumps(contents)]
    )


def changed_relations(warehouse: Connection, *, reads_rows: bool = True) -> list[str] | None:
    """None if that cannot be told. Without `reads_rows`, a change to values alone is missed."""
    if not scalar(warehouse, "select 1 from duckdb_tables() where (schema_name, table_name) = ('meta', 'contents')"):
        return None
    engine, record = warehouse.execute("select engine, record from meta.contents").fetchall()[0]
    if engine != _engine():
        return None
    found, changed = _outlines(warehouse), []
    for schema, name, outline, digest in json.loads(record):
        present, columns = found.get((schema, name), (None, []))
        if present != outline or (reads_rows and digest != _digest(warehouse, (schema, name), columns)):
            changed.append(name if schema == "main" else f"{schema}.{name}")
    return changed


def _engine() -> str:
    """Another series of DuckDB may hash values and print views in another way."""
    return ".".join(duckdb.__version__.split(".")[:2])


def _outlines(connection: Connection) -> dict[Relation, tuple[str, list[tuple[str, str]]]]:
    """The hash of a view's query, or of a table's columns and number of rows. And a table's columns."""
    ours = "where database_name = current_database() and schema_name != 'meta' and not internal"
    views = connection.execute(f"select schema_name, view_name, sql from duckdb_views() {ours} order by all").fetchall()
    tables = connection.execute(f"""
        select schema_name, table_name, list((column_name, data_type) order by column_index)
        from duckdb_columns() semi join duckdb_tables() using (database_oid, table_oid) {ours}
        group by all order by all""").fetchall()
    found: dict[Relation, tuple[str, list[tuple[str, str]]]] = {
        (s, name): (_hash(_in_fixed_order(sql)), []) for s, name, sql in views
    }
    for schema, name, columns in tables:
        rows = scalar(connection, f"select count(*) from {identifier(schema)}.{identifier(name)}")
        found[schema, name] = _hash(json.dumps([columns, rows])), columns
    return found


def _in_fixed_order(query: str) -> str:
    """DuckDB keeps what follows a star as a set, and prints it in another order each time that it has saved it."""
    query = query.replace("warehouse.", "")  # dbt names the database in a study's view, and a build leaves it out
    if re.search(r"\b(REPLACE|RENAME) \(", query):
        return " ".join(sorted(re.findall(r"\w+|\S", query)))
    return re.sub(r"(?<=EXCLUDE \()[^)]*", lambda names: ", ".join(sorted(names[0].split(", "))), query)


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _digest(connection: Connection, relation: Relation, columns: list[tuple[str, str]]) -> int | None:
    """Of a table's rows, in any order."""
    if not columns:
        return None
    values = ", ".join((ROUNDED if kind == "DOUBLE" else "{}").format(identifier(name)) for name, kind in columns)
    return scalar(connection, f"select sum(hash({values})) from {'.'.join(map(identifier, relation))}")
