"""The exchange-rate regimes of Ilzetzki, Reinhart and Rogoff."""

import re
from itertools import zip_longest
from pathlib import PurePosixPath

import polars as pl

from tradewake.ingest.layout import Reading, key
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources.macro_publishers import counting_skipped, filled_cells, published


def regimes(sheet: Sheet) -> Reading | None:
    """A row for each year or month (1990M1), and a column for each country, whose name runs over two rows."""
    for above, (first, second) in enumerate(zip(sheet.head[:12], sheet.head[1:13], strict=False)):
        if "country" not in map(key, first[:2]) or any(second[: (at := list(map(key, first)).index("country")) + 1]):
            continue
        names = [" ".join(parts).strip() for parts in zip_longest(first, second, fillvalue="")]
        periods = [row[at] for row in sheet.head[above + 2 : above + 5] if len(row) > at]
        if not any(second) or not any(re.fullmatch(r"\d{4}(M\d\d?)?", period) for period in periods):
            continue
        grid, period = sheet.grid(above + 2), pl.col(f"c{at}").cast(pl.String).str.strip_chars()
        rows = {"year": period.str.replace(r"M\d\d?$", ""), "month": period.str.extract(r"M(\d\d?)$")}
        cells = filled_cells(grid, rows, {i: {"country": names[i]} for i in range(at + 1, grid.width - 1)})
        cells = cells.with_columns(variable=pl.lit(f"{_classification(sheet, cells)}_regime"))
        return counting_skipped(published("Ilzetzki-Reinhart-Rogoff", sheet, cells, "IRR"), grid, cells)
    return None


def _classification(sheet: Sheet, cells: pl.DataFrame) -> str:
    """The coarse codes end at 6, so a higher one tells. Otherwise only the name can."""
    if (cells["value"].cast(pl.String).str.strip_chars().cast(pl.Float64, strict=False) > 6).any():
        return "fine"
    for name in (sheet.name, PurePosixPath(sheet.file).name):
        if len(said := set(re.findall("fine|coarse", name.lower()))) == 1:
            return said.pop()
    raise sheet.error("its regimes could be fine or coarse codes. Put `fine` or `coarse` in the file's name.")
