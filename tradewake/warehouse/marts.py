"""What a warehouse says about its marts."""

from dataclasses import dataclass

from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.sql import Connection, identifier
from tradewake.warehouse.connection import MARTS


@dataclass(frozen=True)
class Column:
    name: str
    sql_type: str
    description: str


@dataclass(frozen=True)
class Mart:
    name: str
    description: str
    columns: tuple[Column, ...]
    schema: str = "main"

    @property
    def relation(self) -> str:
        return f"{self.schema}.{identifier(self.name)}"


def describe_marts(warehouse: Connection) -> dict[str, Mart]:
    rows = warehouse.execute(f"""
        select lower(name), any_value(marts.comment),
            list((column_name, data_type, columns.comment) order by column_index)
        from ({MARTS}) as marts join duckdb_columns() as columns on marts.oid = table_oid
        group by 1 order by 1""").fetchall()
    return {
        name: Mart(name, _one_line(text), tuple(Column(c, kind, _one_line(said)) for c, kind, said in columns))
        for name, text, columns in rows
    }


def find_mart(warehouse: Connection, name: str) -> Mart:
    marts = describe_marts(warehouse)
    if name.lower() not in marts:
        raise TradewakeError(
            f'There is no mart `{name}`.{did_you_mean(name, marts)} `tradewake sql STUDY "show tables"` lists them.'
        )
    return marts[name.lower()]


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())
