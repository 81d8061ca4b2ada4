"""The Penn World Table: a row for each country and year, and a column for each variable."""

import polars as pl

from tradewake.ingest.layout import Reading, key
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources.macro_publishers import counting_skipped, filled_cells, header_with, published, texts
from tradewake.ingest.values import AREA, COUNTRY

# Those that mean the same as one of ours, as macro_variables.csv has them. The rest are loaded for the ledger to count.
USED = {
    "pop": (1e6, "people"),
    "emp": (1e6, "persons engaged"),
    "rgdpna": (1e6, "dollars at constant national prices"),
    "rtfpna": (1.0, "index at constant national prices"),
}
UNUSED = (
    "rgdpe rgdpo avh hc ccon cda cgdpe cgdpo cn ck ctfp cwtfp rconna rdana rnna rkna rwtfpna labsh irr delta xr "
    "plcon plda plgdpe plgdpo corexp statcap cshc cshi cshg cshx cshm cshr plc pli plg plx plm pln plk"
)


def penn(sheet: Sheet) -> Reading | None:
    """`pop` and `emp` alone do not show that a table is this one, and so in millions."""
    found = header_with(sheet, "countrycode|country", "year", "rgdpna|rtfpna|rgdpe|rgdpo|cgdpe|cgdpo|ctfp")
    if found is None:
        return None
    start, header = found
    at, grid = texts(header), sheet.grid(start)
    columns = {i: {"variable": cell} for i, cell in enumerate(header) if key(cell) in (*USED, *UNUSED.split())}
    cells = filled_cells(
        grid, {"country": at["countrycode" if "countrycode" in at else "country"], "year": at["year"]}, columns
    )
    name = pl.col("variable").str.to_lowercase()
    cells = cells.with_columns(
        value_unit=name.replace_strict({code: scale for code, (scale, _) in USED.items()}, default=1.0),
        unit=name.replace_strict({code: unit for code, (_, unit) in USED.items()}, default=None),
    )
    reading = published("Penn World Table", sheet, cells, "PWT", country=AREA if "countrycode" in at else COUNTRY)
    return counting_skipped(reading, grid, cells)
