"""What to tell the user of a cell that cannot be read, or can be read in two ways."""

import json

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import literal
from tradewake.ingest.cells import Cells
from tradewake.ingest.kept import users_name
from tradewake.ingest.labels import CODES, LABELS
from tradewake.ingest.values import COUNTRY, ID, YEAR


def reason(cells: Cells, name: str) -> str:
    header, limit = cells.reading.header, cells.reading.sheet.context.limits.field_length
    column, text = literal(f"`{header[cells.columns[name]]}`"), f'"{name}"::varchar'
    return (
        f"if(strlen({text}) > {limit}, {column} || ' is longer than `limits.field_length` allows', "
        f"{column} || ' holds ''' || replace(left({text}, 60), chr(10), ' ') || "
        f"{literal(f'{chr(39)}, which is not {cells.kinds[name].expected}')})"
    )


def remedy(cells: Cells, name: str) -> str:
    if name == "fields":
        return "If the file was cut off, fetch it again; if a field holds the separator, put it in quotes."
    kind = cells.kinds[name]
    if kind.conventions == ID.conventions:
        return "Export the file again with this column as text."
    setting = f", set `{kind.setting}`" if kind.setting else ""
    if kind is YEAR:
        setting += ", `century` for two digits, `date_format` for YYMM and the like, or `fiscal_year` for 2010/11"
    if kind is COUNTRY:
        setting += ", set `country_codes` if the file has a country's own numbers"
    if meaning := cells.meanings.get(name):
        other = CODES if meaning.counts == LABELS else LABELS
        setting += f', set `labelled = {{ {users_name(name)} = "{other}" }}` if its {other} count'
    return (
        f"Correct the file{setting}, or say what it means in an [[extract]] block: "
        f'values = {{ {users_name(name)} = {{ "theirs" = "ours" }} }}, with "" for missing.'
    )


def ambiguous(cells: Cells, data: str, name: str, fitting: list[str]) -> TradewakeError:
    kind = cells.kinds[name]
    values = f"[{', '.join(f'({kind.read(name, convention)})::varchar' for convention in fitting)}]"
    line, text, readings = cells.reading.sheet.context.connection.execute(f"""
        select line, "{name}", {values} as readings from {data}
            and len(list_distinct([coalesce(reading, '') for reading in readings])) > 1
        order by line limit 1""").fetchall()[0]
    options = ", or ".join(
        f"`{kind.setting} = {option if option.isdigit() else json.dumps(option)}` "
        + (f"reads it as {value}" if value else "cannot read it")
        for option, value in zip(fitting, readings, strict=True)
    )
    column = cells.reading.header[cells.columns[name]]
    return cells.reading.sheet.error(
        f"`{column}` holds '{text}', and the file does not show how to read that. "
        f"Say so in an [[extract]] block: {options}.",
        line,
    )
