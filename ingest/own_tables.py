"""The schema `tables`: a view for each of the user's tables, and for the rows of each source with kept columns."""

from collections import defaultdict
from collections.abc import Sequence

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection, identifier, scalar
from tradewake.ingest.kept import TYPES, Kept, kept_column
from tradewake.ingest.parts import Part
from tradewake.ingest.sources import RAW_TABLES
from tradewake.ingest.sources.firm_to_firm import ENDS

SCHEMA = "tables"
_UNSHOWN = ("table_name", "date_month", "reporter_id", "partner_id", "side")


def create_views(connection: Connection, raw: str, loaded: Sequence[Part]) -> list[str]:
    """`raw` is the raw schema, perhaps with its database. Returns what the user should be warned of."""
    database, _, raw_schema = raw.rpartition(".")
    schema = f"{database}.{SCHEMA}" if database else SCHEMA
    connection.execute(f"create schema {schema}")
    warnings = []
    for name, parts in _by_view(loaded).items():
        table = parts[0].source
        rows = f"{table} where file_id in ({', '.join(str(part.file_id) for part in parts)}) and not is_dropped"
        columns = _columns(connection, name, parts, f"{raw}.{rows}")
        selected = ", ".join(f"{sql} as {identifier(column)}" for column, sql in columns.items())
        connection.execute(f"create view {schema}.{identifier(name)} as select {selected} from {raw_schema}.{rows}")
        warnings += _uneven(name, parts) if table == "tables" else []
    return warnings


def _by_view(parts: Sequence[Part]) -> dict[str, list[Part]]:
    """That of a source with kept columns shows all its files, and those that keep none have nulls there."""
    of_sources = {part.source: part.table_name for part in parts if part.table_name and part.source != "tables"}
    views: dict[str, list[Part]] = defaultdict(list)
    for part in parts:
        if part.source == "tables" and part.table_name in of_sources.values():
            raise TradewakeError(f"{part.file}: `{part.table_name}` names the rows that `keep` gives. Rename the file.")
        if (name := of_sources.get(part.source, part.table_name)) and not part.copy_of:
            views[name].append(part)
    return views


def _shown(stored: str) -> str:
    kept = kept_column(stored)
    return kept.name if kept else stored


def _columns(connection: Connection, name: str, parts: Sequence[Part], rows: str) -> dict[str, str]:
    """Each column's SQL. A source's rows show all its fields, and a table those that its files have."""
    table = parts[0].source
    fields = {} if table == "tables" else RAW_TABLES[table].fields
    columns = {field: identifier(field) for field in fields}
    columns |= ENDS if table == "firm_to_firm" else {}  # so that a kept column can be joined to `firm_links`
    kept: dict[str, dict[Kept, str]] = defaultdict(dict)
    for part in parts:
        for stored in part.stored_columns.splitlines():
            columns.setdefault(_shown(stored), identifier(stored))
            if column := kept_column(stored):
                kept[column.name].setdefault(column, part.part)
    for column_name, found in kept.items():
        typed = {column: label for column, label in found.items() if column.type != "empty"} or found
        (first, where), *others = typed.items()
        for other, elsewhere in others:
            if TYPES[other.type].sql_type != TYPES[first.type].sql_type:
                raise TradewakeError(
                    f"In `{name}`, the column `{column_name}` holds {first.type} in {where} and {other.type} in "
                    f'{elsewhere}. Say which in an [[extract]] block for both: `types = {{ {column_name} = "text" }}`.'
                )
        sql = f"coalesce({', '.join(identifier(column.stored) for column in typed)})"
        columns[column_name] = f"{sql}::double" if first.type == "empty" else sql
        is_whole = f"select bool_and({sql} = floor({sql}) and abs({sql}) < 1e9) from {rows}"
        if first.type in ("number", "percent") and scalar(connection, is_whole):  # small enough that a product fits too
            columns[column_name] = f"{sql}::bigint"
    return {column: sql for column, sql in columns.items() if column not in _UNSHOWN or column in kept}


def _uneven(name: str, parts: Sequence[Part]) -> list[str]:
    """A column renamed from one year's file to the next would otherwise be empty for a year in silence."""
    names = {
        part.part: dict.fromkeys(_shown(c) for c in part.stored_columns.splitlines() if c != "table_name")
        for part in parts
    }
    every = {column: None for columns in names.values() for column in columns}
    lacking = {label: [column for column in every if column not in columns] for label, columns in names.items()}
    return [
        f"{label}: it lacks {', '.join(f'`{column}`' for column in columns[:8])}, which other files of the table "
        f"`{name}` have. If a name differs, map it under `columns`; if it is another table, move it or set `sheet`."
        for label, columns in list(filter(lambda entry: entry[1], lacking.items()))[:3]
    ]
