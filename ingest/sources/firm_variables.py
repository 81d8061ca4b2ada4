"""Any further columns by firm and, optionally, year. Each cell becomes a row: a number, or a label."""

import re
from collections import Counter
from dataclasses import replace

import polars as pl

from tradewake.core.errors import did_you_mean
from tradewake.ingest import labels
from tradewake.ingest.layout import Columns, RawTable, Reading, Source, key, long_reading
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.values import FIRM, ID, PLACE, SHARE, TEXT, YEAR

TABLE = RawTable("firm_variables", {"firm_id": FIRM, "year": YEAR, "variable": TEXT, "value": SHARE, "label": ID})
VARIABLE = replace(SHARE, role="variable")
KEYS = [Columns("plain", TABLE, required) for required in ("firm_id year|date", "firm_id")]
ANSWERS = {"true": "1", "yes": "1", "false": "0", "no": "0"}
BLANK = r"(?i)^(n\.?/?[asd]\.?|nan|null|none|#n/a|[.-]*)$"


def wide(sheet: Sheet) -> Reading | None:
    found = next((reading for layout in KEYS if (reading := layout(sheet))), None)
    if found is None:
        return None
    names = {i: _name(cell) for i, cell in enumerate(found.header) if i not in found.columns.values() and key(cell)}
    if not names:
        raise sheet.error("it has no column beside the firm and the year. Add the variables, or remove the file.")
    if twice := [name for name, count in Counter(names.values()).items() if count > 1]:
        raise sheet.error(f"two columns are called `{twice[0]}`. Rename or remove one.")
    for name in set(sheet.context.extract.labelled) - {*names.values(), *TABLE.fields, "date"} if sheet.labels else ():
        sheet.note(f"`labelled` has `{name}`, which is none of its variables.{did_you_mean(name, names.values())}")
    fields = {i: (name, PLACE if name == "region" else VARIABLE) for i, name in names.items()}
    grid = labels.grid(sheet, found.start, fields | labels.fields_of(found))
    firm = found.columns["firm_id"]
    grid = grid.filter(pl.col(f"c{firm}").cast(pl.String).ne_missing(found.header[firm]))  # a repeated header
    kept = {name: pl.col(f"c{i}") for name, i in found.columns.items()}
    cells = pl.concat(
        grid.select("line", **kept, variable=pl.lit(name), **_cells(grid[f"c{i}"], name)) for i, name in names.items()
    )
    filled = cells.filter(pl.any_horizontal(pl.col("value", "label").is_not_null())).sort("line", maintain_order=True)
    return long_reading("a column for each variable", TABLE, sheet, filled, found.constants, is_mapped=True)


def _name(header: str) -> str:
    return re.sub(r"\W+", "_", header.lower()).strip("_")


def _cells(column: pl.Series, name: str) -> dict[str, pl.Expr]:
    """A column in which most cells start like a number is one of numbers, and its other cells are then refused."""
    text = column.cast(pl.String).str.strip_chars()
    text = text.set(text.str.contains(BLANK).fill_null(False), None)
    numbers = text.str.to_lowercase().replace(ANSWERS)
    like_numbers = numbers.str.contains(r"^[^\pL]*\d").sum()
    nothing = pl.lit(None, pl.String)
    if name == "region" or 2 * like_numbers < text.count():
        return {"value": nothing, "label": pl.lit(text)}
    if column.dtype.is_float():  # 1.234 from a typed file must not be taken for thousands
        numbers = numbers.str.replace(r"^(-?\d+\.\d{3})$", "${1}0")
    return {"value": pl.lit(numbers), "label": nothing}


LONG = [Columns("plain", TABLE, f"{layout.required} variable value|label") for layout in KEYS]
SOURCE = Source("firm_variables", [TABLE], [*LONG, wide, *KEYS])  # the last two only name what a file lacks
