"""The table of macro series, and what its publishers' layouts share. Each publisher has a module beside this one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from tradewake.ingest.layout import RawTable, Reading, find_header, key, long_reading, melt
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.values import CODE, COUNTRY, MONTH, NUMBER, TEXT, YEAR, Kind

TABLE = RawTable(
    "macro",
    {"country": COUNTRY, "year": YEAR, "variable": CODE, "value": NUMBER, "month": MONTH}
    | {"publisher": TEXT, "vintage": TEXT, "unit": TEXT, "last_actual_year": YEAR},
)
NOTHING = pl.lit(None, pl.String)


def year_columns(header: Sequence[str]) -> dict[int, dict[str, str]]:
    """Headed 1990, or as R, Stata and the DataBank write it: X1990, y1990, 1990 [YR1990]."""
    years = (re.fullmatch(r"(?i)(?:[_xy]|yr)?((?:19|20)\d\d)(?:\.0|\W+YR\d{4}\W)?", cell) for cell in header)
    return {i: {"year": year[1]} for i, year in enumerate(years) if year}


def filled_cells(
    grid: pl.DataFrame, row_fields: Mapping[str, pl.Expr], columns: Mapping[int, Mapping[str, str]]
) -> pl.DataFrame:
    """A wide table made long. An empty cell makes no row, and so neither does a blank line or a footer."""
    return melt(grid, row_fields, columns).filter(pl.col("value").cast(pl.String).str.strip_chars() != "")


def texts(header: Sequence[str]) -> dict[str, pl.Expr]:
    return {key(cell): pl.col(f"c{i}").cast(pl.String).str.strip_chars() for i, cell in enumerate(header)}


def header_with(sheet: Sheet, *groups: str) -> tuple[int, Sequence[str]] | None:
    return find_header(sheet, lambda header: all(set(g.split("|")) & set(map(key, header)) for g in groups))


def holds_words(sheet: Sheet, start: int, i: int) -> bool:
    """Is this a column of names or notes, and not of figures?"""
    cells = (row[i] for row in sheet.head[start:] if len(row) > i)
    return any(
        re.search(r"[^\W\d]", cell) and not re.fullmatch(r"(?i)na|nan|n/a|n\.a\.|#.*|[-\d.,]+e[-+\d]+", cell)
        for cell in cells
    )


def refuse_shorter_periods(sheet: Sheet, header: Sequence[str]) -> None:
    """Beside columns of years, those of quarters or months would be passed over."""
    if shorter := [cell for cell in header if re.match(r"\d{4}[- ]?[QM]\d", cell)]:
        raise sheet.error(f"`{shorter[0]}` is not a year. Download yearly figures only.")


def counting_skipped(reading: Reading, grid: pl.DataFrame, cells: pl.DataFrame, below: int = 0) -> Reading:
    """Lines without a filled cell make no row, and neither do those `below` the table. `extract_files` counts them."""
    return replace(reading, skipped=grid.height - cells["line"].n_unique() + below)


def published(
    layout: str,
    sheet: Sheet,
    cells: pl.DataFrame,
    publisher: str,
    vintage: str | None = None,
    country: Kind = COUNTRY,
) -> Reading:
    constants = {"publisher": publisher} | ({"vintage": vintage} if vintage else {})
    return long_reading(layout, TABLE, sheet, cells, constants, {"country": country})
