"""Countries' yearly series and exchange-rate regimes, and a list of sudden stops where the user has one."""

import re

import polars as pl

from tradewake.core.countries import code_list
from tradewake.ingest import labels
from tradewake.ingest.layout import Columns, RawTable, Reading, Source, find_header, key, long_reading
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources.macro_imf import weo_long, weo_portal, weo_wide
from tradewake.ingest.sources.macro_penn import penn
from tradewake.ingest.sources.macro_publishers import TABLE, filled_cells, year_columns
from tradewake.ingest.sources.macro_regimes import regimes
from tradewake.ingest.sources.macro_world_bank import WDI_COUNTRIES, wdi
from tradewake.ingest.values import COUNTRY, NUMBER, YEAR, words

REGIMES = {
    "currency_union": "1 currencyunion union",
    "hard_peg": "2 hardpeg",
    "soft_peg": "3 softpeg",
    "floating": "4 float",
    "undefined": "0",
}
EPISODES = RawTable(
    "macro_episodes",
    {
        "country": COUNTRY,
        "start_year": YEAR,
        "end_year": YEAR,
        "regime": words("currency_union, hard_peg, soft_peg or floating, or 1 to 4", REGIMES),
    },
)
CODES = code_list("macro_variables")
OWN_NAMES = [row["code"].lower() for row in CODES if row["publisher"] == "own"]
WDI_CODES = {key(row["code"]): row["code"] for row in CODES if row["publisher"] == "WDI"}
NAMES = {"country": "iso3 iso3c countryiso3 countrycode iso"}

LONG = Columns("plain", TABLE, "country year|date variable value", names=NAMES)
BY_VARIABLE = Columns("plain, a column a variable", TABLE, "country year|date", " ".join(OWN_NAMES), NAMES)
BY_YEAR = Columns("plain, a column a year", TABLE, "country variable", names=NAMES)
LISTED = Columns("plain", EPISODES, "country start_year end_year", "regime", NAMES)


def _holds_numbers(sheet: Sheet, start: int, i: int) -> bool:
    cells = [row[i] for row in sheet.head[start:] if len(row) > i and row[i] not in ("", "NA", ".")]
    return bool(cells) and all(re.fullmatch(r"-?\d+([.,]\d+)?", cell) for cell in cells)


def by_variable(sheet: Sheet) -> Reading | None:
    """Other columns of numbers are loaded too, so that the ledger and a warning show a misspelt name."""
    found = BY_VARIABLE(sheet)
    if found is None:
        return None
    keys = {name: i for name, i in found.columns.items() if name in TABLE.fields}
    others = {i: cell for i, cell in enumerate(found.header) if key(cell) and i not in found.columns.values()}
    known = {i: name for name, i in found.columns.items() if name not in keys}
    known |= {i: WDI_CODES[key(cell)] for i, cell in others.items() if key(cell) in WDI_CODES}
    if not known:
        return None
    unknown = {i: cell for i, cell in others.items() if _holds_numbers(sheet, found.start, i)}
    fields = {i: (name, EPISODES.fields.get(name, NUMBER)) for i, name in known.items()}
    grid = labels.grid(sheet, found.start, fields | labels.fields_of(found))
    if (i := found.columns.get("regime")) is not None:
        numbers = {word: spelt[0] for name, spelt in REGIMES.items() for word in (key(name), *spelt.split()[1:])}
        text = pl.col(f"c{i}").cast(pl.String)
        word = text.str.to_lowercase().str.replace_all("[ _-]", "")
        grid = grid.with_columns(word.replace_strict(numbers, default=text))
    columns = {i: {"variable": name} for i, name in (unknown | known).items()}
    cells = filled_cells(grid, {name: pl.col(f"c{i}") for name, i in keys.items()}, columns)
    return long_reading(found.layout, TABLE, sheet, cells, found.constants, is_mapped=True)


def by_year(sheet: Sheet) -> Reading | None:
    header = find_header(sheet, lambda header: year_columns(header) and not BY_YEAR.lacks(sheet, header))
    if header is None:
        return None
    found = BY_YEAR.reading(sheet, *header)
    fields = dict.fromkeys(year_columns(found.header), ("value", NUMBER))
    grid = labels.grid(sheet, found.start, fields | labels.fields_of(found))
    keys = {name: pl.col(f"c{i}") for name, i in found.columns.items()}
    cells = filled_cells(grid, keys, year_columns(found.header))
    return long_reading(found.layout, TABLE, sheet, cells, found.constants, is_mapped=True)


SOURCE = Source(
    "macro",
    [TABLE, EPISODES, WDI_COUNTRIES.table],
    # A table with any of our own names is the user's, even if it also has the Penn World Table's.
    [weo_portal, wdi, WDI_COUNTRIES, weo_wide, weo_long, regimes, LISTED, LONG, by_year, by_variable, penn],
    companions=r"Metadata_Indicator_|.*Metadata\.csv$|WDI_?(Series|country-series|footnote)",
    hints=OWN_NAMES,
    is_public=True,
)
