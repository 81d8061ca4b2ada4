"""`country_codes`: a user's table of a country's own numbers for the others."""

import csv
from pathlib import Path
from typing import Any

from tradewake.core.countries import iso3
from tradewake.core.encoding import decode
from tradewake.core.errors import TradewakeError
from tradewake.settings.base import listed


def with_country_tables(settings_file: Path, given: dict[str, Any]) -> dict[str, Any]:
    """Each file's table in place of its name, so that a change in it counts as a change of the settings."""
    for block in listed(given.get("extract", [])):
        name = block.get("country_codes") if isinstance(block, dict) else None
        if isinstance(name, str):
            block["country_codes"] = "UN" if name.upper() == "UN" else _table(settings_file.parent / name)
    return given


def _table(path: Path) -> dict[str, str]:
    """The codes are in the first column. Of the others, the one that names most countries says what they mean."""
    wanted = "It must be a text table with the codes in its first column, and countries' ISO codes or names in another."
    if not path.is_file():
        raise TradewakeError(f"{path}, which `country_codes` names, does not exist. Put it beside tradewake.toml.")
    lines = decode(path.read_bytes()).splitlines()
    separator = max(",;\t|", key=lambda mark: sum(mark in line for line in lines))
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=separator) if len(row) > 1]
    except csv.Error:
        rows = []
    # Other numbers may be a third numbering, so only letters are trusted.
    named = {
        i: sum(bool(iso3(row[i])) and not row[i].isdigit() for row in rows if len(row) > i)
        for i in range(1, max(map(len, rows), default=0))
    }
    if not any(named.values()):
        raise TradewakeError(f"{path}, which `country_codes` names, lists no countries. {wanted}")
    meaning = max(named, key=named.__getitem__)
    table: dict[str, str] = {}
    for row in (row for row in rows if len(row) > meaning and row[0]):
        if table.setdefault(row[0].lstrip("0") or "0", row[meaning]) != row[meaning]:
            raise TradewakeError(f"{path}: the code {row[0]} stands for two countries. Keep one row for each code.")
    return table
