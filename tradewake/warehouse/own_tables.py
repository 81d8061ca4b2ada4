"""The user's own tables, under their bare names beside the marts."""

from collections.abc import Collection

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection, identifier, literal, scalar

DESCRIPTION = "A table of this study, as it was read."
LEAF = "tariffs"  # a likely name for a table. No model reads the mart, so the name is free while its source is empty


def own_tables(connection: Connection) -> list[str]:
    query = "select list(view_name order by view_name) from duckdb_views() where schema_name = 'tables'"
    return list(scalar(connection, f"{query} and database_name = current_database()") or [])


def show_tables(connection: Connection, marts: Collection[str], *, can_replace: bool) -> list[str]:
    """Returns the tables that are to stand in place of a mart, if the engine `can_replace` one."""
    replacing = []
    for name in own_tables(connection):
        if name == LEAF and can_replace and not scalar(connection, f"select count(*) from raw.{LEAF}"):
            replacing.append(name)
            continue
        if name in marts:
            raise TradewakeError(
                f"extracts/tables/ has a table `{name}`, which is the name of a mart. Rename the file."
            )
        view = f"main.{identifier(name)}"
        connection.execute(f"create view {view} as from tables.{identifier(name)}")
        connection.execute(f"comment on view {view} is {literal(DESCRIPTION)}")
    return replacing
