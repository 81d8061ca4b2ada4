"""Yearly exchange rates against the dollar: a plain table by currency, or WIOD's and the WDI's by country."""

import re

import polars as pl

from tradewake.ingest.layout import Columns, RawTable, Reading, Source, find_header, key, long_reading
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources import macro
from tradewake.ingest.sources.macro_publishers import counting_skipped, filled_cells, year_columns
from tradewake.ingest.sources.macro_world_bank import download
from tradewake.ingest.values import AREA, CODE, NUMBER, TEXT, YEAR, Kind

CURRENCY = Kind(
    "varchar",
    "a currency's three-letter code",
    {"": "case when regexp_full_match(read_id($x), '[A-Za-z]{3}') then upper(read_id($x)) end"},
)
TABLE = RawTable(
    "exchange_rates",
    {"currency": CURRENCY, "year": YEAR, "per_usd": NUMBER}
    | {"country": AREA, "usd_per_unit": NUMBER, "series": CODE, "publisher": TEXT, "edition": YEAR},
)


def wiod(sheet: Sheet) -> Reading | None:
    """Dollars for a unit of each country's currency, which is the inverse of the other layouts' quote."""
    found = find_header(sheet, lambda header: {"country", "acronym"} <= set(map(key, header)) and year_columns(header))
    if found is None:
        return None
    start, header = found
    if re.search(r"(?i)per (US|dollar)", " ".join(cell for row in sheet.head[:start] for cell in row)):
        raise sheet.error("WIOD quotes dollars for a unit, and this title says the opposite. Use the plain layout.")
    years = year_columns(header)
    country = pl.col(f"c{list(map(key, header)).index('acronym')}")
    cells = filled_cells(sheet.grid(start), {"country": country}, years).rename({"value": "usd_per_unit"})
    edition = "2013" if min(column["year"] for column in years.values()) < "2000" else "2016"
    return long_reading("WIOD", TABLE, sheet, cells, {"publisher": "WIOD", "edition": edition})


def wdi(sheet: Sheet) -> Reading | None:
    found = download(sheet)
    if found is None:
        return None
    euro_area = pl.when(pl.col("country") == "EMU").then(pl.lit("EUR"))
    cells = found.cells.select("line", "country", "year", series="variable", per_usd="value", currency=euro_area)
    constants = {"publisher": "WDI"} | ({"edition": found.updated[:4]} if found.updated else {})
    reading = long_reading("WDI", TABLE, found.sheet, cells, constants)
    return counting_skipped(reading, found.grid, cells, found.lines_below)


SOURCE = Source(
    "exchange_rates",
    [TABLE],
    [Columns("plain", TABLE, "currency year per_usd"), wiod, wdi],
    companions=rf"Metadata_Country_|WDI_?Country|{macro.SOURCE.companions}",
    is_public=True,
    priority=-1,  # a file of the WDI is more often for `macro`
)
