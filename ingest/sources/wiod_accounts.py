"""Output, labour, capital and prices by industry: WIOD's socio-economic accounts, and EU KLEMS.

`extracts/wiod` and `extracts/deflators` read them alike.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import polars as pl

from tradewake.core.countries import iso3
from tradewake.ingest.layout import RawTable, Reading, header_rows, key, long_reading, melt
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.reader.workbook import ERROR_CELL
from tradewake.ingest.sources.macro_publishers import counting_skipped, holds_words
from tradewake.ingest.values import AREA, CODE, COUNTRY, NUMBER, SECTOR_NAME, YEAR

TABLE = RawTable(
    "wiod_accounts", {"country": COUNTRY, "industry": SECTOR_NAME, "year": YEAR, "variable": CODE, "value": NUMBER}
)
_KLEMS_NAMES = {"geocode": "country", "nacer2code": "code", "var": "variable"}
_PRICES = {"gop", "gopi", "iip", "iipi", "vap", "vapi", "gfcfp", "ipgfcf"}
_VARIABLE = r"(GO|II|VA|GFCF|EMPE?|H_EMPE?|COMP|CAP|LAB|TFP(va|go)?|LP\d?|I[pq]?(?=_)|Kq?(?=_))(_\w+)?"
_NOT_VARIABLES = {"", "x", "unnamed0", "sortid", "indnr", "country", "code", "year", "description", "desc"}
_NOT_VARIABLES |= {"geoname", "nacer2name"}
Arrangement = tuple[dict[str, pl.Expr], dict[int, dict[str, str]]]


def accounts(sheet: Sheet) -> Reading | None:
    return industry_accounts("WIOD socio-economic accounts", TABLE, sheet)


def industry_accounts(layout: str, table: RawTable, sheet: Sheet) -> Reading | None:
    """Every variable is loaded, so that the ledger counts those that are not used."""
    for start, header in header_rows(sheet):
        at = {_KLEMS_NAMES.get(key(cell), key(cell)): pl.col(f"c{i}") for i, cell in enumerate(header)}
        if "code" not in at:
            continue
        together = _all_variables(sheet, start, header, at)
        if (found := together or _one_variable(sheet, header, at)) is None:
            continue
        grid, (rows, columns) = sheet.grid(start), found
        cells = melt(grid.filter(at["code"].cast(pl.String) != ""), {"industry": at["code"], **rows}, columns)
        # Formulas in the workbook give #VALUE! where their inputs are not available.
        cells = cells.with_columns(pl.col("value").cast(pl.String).replace(ERROR_CELL, None))
        is_klems = not together or not _KLEMS_NAMES.keys().isdisjoint(map(key, header))
        kinds = {"country": AREA} if is_klems or table is not TABLE else {}  # it lists groups like EA19
        reading = long_reading(layout if together else "EU KLEMS", table, sheet, cells, kinds=kinds)
        return replace(counting_skipped(reading, grid, cells), spans_sheets=is_klems)
    return None


def _years(header: Sequence[str]) -> dict[int, dict[str, str]]:
    return {i: {"year": cell[-4:]} for i, cell in enumerate(header) if re.fullmatch(r"[_Xy]?\d{4}", cell)}


def _all_variables(sheet: Sheet, start: int, header: Sequence[str], at: Mapping[str, pl.Expr]) -> Arrangement | None:
    """A row for each variable and a column for each year, the other way round, or a row for each value."""
    keys = list(map(key, header))
    if "country" not in at:
        return None
    rows = {name: at[name] for name in ("country", "variable", "year") if name in at}
    if "variable" in at and (years := _years(header)):
        return {name: at[name] for name in ("country", "variable")}, years
    if "variable" in at:
        return (rows, {keys.index("value"): {}}) if {"var", "year", "value"} <= set(keys) else None
    is_plain = not {"value", "index", "deflator"}.isdisjoint(keys)
    is_known = _PRICES.intersection(keys) or "go" in keys or any(re.fullmatch(_VARIABLE, cell) for cell in header)
    if "year" not in at or not is_known or (is_plain and _PRICES.isdisjoint(keys)):
        return None
    return rows, {
        i: {"variable": re.sub("[ .]", "_", cell)}
        for i, cell in enumerate(header)
        if _KLEMS_NAMES.get(keys[i], keys[i]) not in _NOT_VARIABLES
        if keys[i] in _PRICES or re.fullmatch(_VARIABLE, cell, re.IGNORECASE) or not holds_words(sheet, start, i)
    }


def _one_variable(sheet: Sheet, header: Sequence[str], at: Mapping[str, pl.Expr]) -> Arrangement | None:
    """A sheet of EU KLEMS's workbook for one country. Its columns are like Ip_GFCF2009, or its name is the variable."""
    if re.fullmatch(_VARIABLE, sheet.name) and (years := _years(header)):
        columns = {i: {"variable": sheet.name, **year} for i, year in years.items()}
    else:
        parts = {i: re.fullmatch(r"([A-Za-z]\w+?)_?((?:19|20)\d\d)", cell) for i, cell in enumerate(header)}
        columns = {i: {"variable": found[1], "year": found[2]} for i, found in parts.items() if found}
        if "desc" not in at and not any(re.fullmatch(_VARIABLE, column["variable"]) for column in columns.values()):
            return None
    if sheet.name == "Deprate":  # rates of depreciation have no year, and the ledger counts them as such
        columns = {i: {"variable": cell, "year": ""} for i, cell in enumerate(header) if cell.startswith("dpr_")}
    return ({"country": at["country"] if "country" in at else _country(sheet)}, columns) if columns else None


def _country(sheet: Sheet) -> pl.Expr:
    name = PurePosixPath(sheet.file).name
    named = re.match(
        r"([A-Z]{2,3})[_ ](?i:capital|output|national|growth|labour|intang)|([a-z]{2,3})_[a-z]+_\d\d[iI]", name
    )
    country = sheet.context.extract.constants.get("country") or (named and iso3(named[1] or named[2]))
    if not country:
        raise sheet.error(
            "a workbook of EU KLEMS has its country only in its name. Name it like ES_capital_17i.xlsx, "
            'or put `constants = { country = "ESP" }` in an [[extract]] block.'
        )
    return pl.lit(country)
