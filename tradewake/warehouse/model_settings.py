"""The settings that the models read, as the one row of `raw.settings`."""

from typing import Any

from tradewake.core.sql import Connection
from tradewake.settings import Settings
from tradewake.settings.base import ModelSection, Section

SQL_TYPES = {"string": "varchar", "integer": "integer", "number": "double", "boolean": "boolean"}


def load_settings(connection: Connection, table: str, settings: Settings) -> None:
    """A setting keeps its name, without its section's."""
    columns: dict[str, tuple[str, Any]] = {}
    for section in (settings, *(value for _, value in settings if isinstance(value, Section))):
        schemas = section.model_json_schema()["properties"]
        for name in section.declared_in(ModelSection):
            if name in columns:
                raise ValueError(f"Two sections give the models a setting called `{name}`. Rename one.")
            columns[name] = _sql_type(schemas[name]), getattr(section, name)
    selected = ", ".join(f"?::{kind} as {name}" for name, (kind, _) in columns.items())
    connection.execute(f"create table {table} as select {selected}", [value for _, value in columns.values()])


def _sql_type(schema: dict[str, Any]) -> str:
    schema = schema.get("anyOf", [schema])[0]  # the other is null
    return _sql_type(schema["items"]) + "[]" if schema["type"] == "array" else SQL_TYPES[schema["type"]]
