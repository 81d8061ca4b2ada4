"""The user's own tables, under their bare names beside the marts."""

from collections.abc import Collection

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection, identifier, literal, scalar


def own_tables(connection: Connection) -> list[str]:
    query = "select list(view_name order by view_name) from duckdb_views() where schema_name = 'tables'"
    return list(scalar(connection, f"{query} and database_name = current_database()") or [])


def show_tables(connection: Connection, marts: Collection[str]) -> None:
    for name in own_tables(connection):
        if name in marts:
            raise TradewakeError(f"extracts/tables/ has a table `{name}`, and so is a mart called. Rename the file.")
        view = f"main.{identifier(name)}"
        connection.execute(f"create view {view} as from tables.{identifier(name)}")
        connection.execute(f"comment on view {view} is {literal('A table of this study, as it was read.')}")
