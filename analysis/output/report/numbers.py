"""Numbers as the page prints them, and an exhibit's table as cells."""

import math
from collections.abc import Mapping
from typing import Any

import polars as pl

from tradewake.analysis.results.confidence_sets import pieces_of
from tradewake.analysis.results.exhibit import Exhibit

MARK = "×"
NOISE = 1e-9  # anything smaller is a rounding error, and prints as 0
MOST_ROWS = 400
MOST_BESIDE = 3  # columns with their errors beside them; with more, errors go beneath


def number(value: float | None, style: str | None = None) -> str:
    """Without a style, each number is rounded by its own size, whatever stands above or below it."""
    if value is None or math.isnan(value):
        return ""
    return format(value, "z" + (style or _style(value))).replace("-", "−").replace("inf", "∞")


def estimate(value: float | None, error: float | None) -> str:
    """Digits far below its error would only be noise."""
    is_noise = value is not None and error is not None and abs(value) < 0.001 <= error
    return number(value, ".3f" if is_noise else None)


def interval(row: Mapping[str, Any]) -> str:
    """Of a row of `estimates.csv`."""
    return " and ".join(f"{number(low)} to {number(high)}" for low, high in pieces_of(row))


def _style(value: float) -> str:
    size = abs(value)
    if isinstance(value, int) or size >= 1000:
        return ",.0f"
    if NOISE < size < 0.001:
        return f".{1 - math.floor(math.log10(size))}f" if size >= 1e-5 else ".1e"
    return ".1f" if size >= 100 else ".2f" if size >= 10 else ".3f"


def cells(exhibit: Exhibit) -> dict[str, Any]:
    table = exhibit.table.head(MOST_ROWS)
    withheld = table.get_column("withheld", default=pl.repeat(False, table.height, eager=True))
    errors = {f"{name}_error" for name in table.columns} & set(table.columns)
    columns = [column for column in table if column.name not in {*errors, "withheld"}]

    def words(column: pl.Series) -> list[str]:
        if column.dtype == pl.Boolean:
            return [{True: "yes", False: "no", None: ""}[value] for value in column]
        if _is_text(column):
            return column.cast(pl.String).fill_null("").to_list()
        return [number(value, exhibit.formats.get(column.name)) for value in column]

    def pairs(column: pl.Series) -> list[tuple[str, str]]:
        error = words(table[f"{column.name}_error"]) if f"{column.name}_error" in errors else [""] * table.height
        marks = withheld & (column.dtype != pl.String)
        return [(text or MARK * mark, beside) for text, beside, mark in zip(words(column), error, marks, strict=True)]

    rows = [list(row) for row in zip(*map(pairs, columns), strict=True)]
    starts = [i == 0 or rows[i][0] != rows[i - 1][0] or not _is_text(columns[0]) for i in range(len(rows))]
    return {
        "header": [column.name.replace("_", " ") for column in columns],
        "is_text": [_is_text(column) for column in columns],
        "rows": list(zip(starts, rows, strict=True)),  # a first label is printed once for its run of rows
        "height": exhibit.table.height,
        "has_errors": bool(errors),
        "is_stacked": len(errors) > MOST_BESIDE or len(columns) + len(errors) > 10,
    }


def _is_text(column: pl.Series) -> bool:
    return not (column.dtype.is_numeric() or column.dtype in (pl.Boolean, pl.Null)) or column.name == "year"
