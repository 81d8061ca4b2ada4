"""The World Bank's WDI, and its DataBank, where each of country, series and time can be in rows or in columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations

import polars as pl

from tradewake.core.countries import country_key, spellings
from tradewake.ingest.layout import Columns, RawTable, Reading, find_header, key
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources.macro_publishers import (
    NOTHING,
    counting_skipped,
    filled_cells,
    holds_words,
    published,
    refuse_shorter_periods,
    texts,
    year_columns,
)
from tradewake.ingest.values import COUNTRY, Kind, lookup

WDI_REGIONS = {  # and the codes under which the WDI gives their totals
    "eastasiapacific": "EAS",
    "europecentralasia": "ECS",
    "latinamericacaribbean": "LCN",
    "middleeastnorthafrica": "MEA",
    "middleeastnorthafricaafghanistanpakistan": "MEA",
    "northamerica": "NAC",
    "southasia": "SAS",
    "subsaharanafrica": "SSF",
}
REGION = Kind("varchar", "a region", {"": f"coalesce({lookup(WDI_REGIONS, 'word_key($x)')}, read_text($x))"})
WDI_COUNTRIES = Columns(
    "WDI country metadata",
    RawTable("macro_regions", {"country": COUNTRY, "region": REGION}),
    "country region",
    names={"country": "countrycode"},
    marks="countrycode region incomegroup",
)
SERIES = {  # for a download without codes
    "Net financial account (BoP, current US$)": "BN.FIN.TOTL.CD",
    "Current account balance (BoP, current US$)": "BN.CAB.XOKA.CD",
    "Current account balance (% of GDP)": "BN.CAB.XOKA.GD.ZS",
    "GDP (current US$)": "NY.GDP.MKTP.CD",
    "Population, total": "SP.POP.TOTL",
    "GDP per capita (constant 2015 US$)": "NY.GDP.PCAP.KD",
    "GDP per capita (constant LCU)": "NY.GDP.PCAP.KN",
    "GDP per capita growth (annual %)": "NY.GDP.PCAP.KD.ZG",
    "GDP (constant 2015 US$)": "NY.GDP.MKTP.KD",
    "GDP (constant LCU)": "NY.GDP.MKTP.KN",
    "GDP growth (annual %)": "NY.GDP.MKTP.KD.ZG",
    "Households and NPISHs Final consumption expenditure (constant 2015 US$)": "NE.CON.PRVT.KD",
    "Household final consumption expenditure (constant 2010 US$)": "NE.CON.PRVT.KD",
    "Exports of goods and services (constant 2015 US$)": "NE.EXP.GNFS.KD",
    "Imports of goods and services (constant 2015 US$)": "NE.IMP.GNFS.KD",
    "Manufacturing, value added (constant 2015 US$)": "NV.IND.MANF.KD",
    "External balance on goods and services (% of GDP)": "NE.RSB.GNFS.ZS",
    "Real effective exchange rate index (2010 = 100)": "PX.REX.REER",
    "Unemployment, total (% of total labor force) (modeled ILO estimate)": "SL.UEM.TOTL.ZS",
    "Official exchange rate (LCU per US$, period average)": "PA.NUS.FCRF",
}
_BY_NAME = {re.sub(r"\d", "", key(name)): code for name, code in SERIES.items()}  # whatever the base year
_GROUPS = WDI_REGIONS | {"euroarea": "EMU"}  # the groups that are used, which need their own codes
_IN_ROWS = {  # the columns that can hold each dimension, codes first
    "country": "countrycode economycode countryname economyname country economy",
    "variable": "indicatorcode seriescode indicatorname seriesname series",
    "year": "time timecode yearcode",
}
_FOOTER = r"Data from database|Last Updated:|Code\W+(?:License Type|Indicator Name|Long Name|Short Name)"


@dataclass(frozen=True)
class Download:
    sheet: Sheet  # without what stands below the table
    grid: pl.DataFrame
    cells: pl.DataFrame  # a row for each filled cell
    updated: str | None  # as 2023-03
    lines_below: int


def _name_and_code(label: str) -> tuple[str, str]:
    found = re.fullmatch(r"(.*?) *\[([^][]+)]", label)
    return (found[1], found[2]) if found else (label, "")


def _series(label: str) -> str:
    name, code = _name_and_code(label)
    return code or _BY_NAME.get(re.sub(r"\d", "", key(name)), name)


def _country(label: str) -> str:
    name, code = _name_and_code(label)
    return code or _GROUPS.get(key(name), name)


def _fields(dimension: str, label: str) -> dict[str, str]:
    if dimension == "variable":
        return {"variable": _series(label), "unit": _name_and_code(label)[0]}  # the name gives the base year
    return {"country": _country(label)} if dimension == "country" else year_columns([label]).get(0, {"year": label})


def _is_surely(dimension: str, label: str) -> bool:
    if dimension == "variable":
        return bool(re.fullmatch(r"[A-Z]\w*(\.\w+)+", _series(label)))
    if dimension == "country":
        return country_key(_name_and_code(label)[0]) in spellings() or bool(re.fullmatch("[A-Z]{3}", _country(label)))
    return bool(year_columns([label]))


def _labels(cell: str, dimensions: Sequence[str]) -> dict[str, str]:
    """What a column is for. Two dimensions in the columns are joined as in `Spain [ESP] - 2010 [YR2010]`."""
    if len(dimensions) == 1:
        return {dimensions[0]: cell}
    ways = [
        dict(zip(order, (cell[: dash.start()], cell[dash.end() :]), strict=True))
        for dash in re.finditer(" - ", cell)
        for order in permutations(dimensions)
    ]
    return max(ways, key=lambda way: sum(_is_surely(*pair) for pair in way.items()), default={})


def _arrangement(header: Sequence[str]) -> tuple[dict[str, str], dict[int, dict[str, str]]] | None:
    """The column of each dimension that is in rows, and what each column of values is for."""
    keys = list(map(key, header))
    in_rows = {ours: found[0] for ours, names in _IN_ROWS.items() if (found := [n for n in names.split() if n in keys])}
    if "year" in keys and "year" not in in_rows and any(_name_and_code(cell)[1] for cell in header):
        in_rows["year"] = "year"
    across = [dimension for dimension in _IN_ROWS if dimension not in in_rows]
    if not across:
        return (in_rows, {keys.index("value"): {}}) if "value" in keys else None
    if not in_rows:
        return None
    described = rf"|.*(name|code)|scale\w*|year|value|x|unnamed\d+|{'|'.join(' '.join(_IN_ROWS.values()).split())}"
    labels = {i: _labels(cell, across) for i, cell in enumerate(header) if not re.fullmatch(described, keys[i])}
    sure = {i: found for i, found in labels.items() if found and all(_is_surely(*pair) for pair in found.items())}
    if not sure or (across != ["year"] and not all(labels.values())):
        return None
    # An unknown country is refused later and an unknown series counted, but beside years there may be notes.
    columns = sure if across == ["year"] else labels
    return in_rows, {
        i: {k: v for pair in found.items() for k, v in _fields(*pair).items()} for i, found in columns.items()
    }


def _row_fields(grid: pl.DataFrame, header: Sequence[str], in_rows: Mapping[str, str]) -> dict[str, pl.Expr]:
    at, fields = texts(header), {}
    for dimension, column in in_rows.items():
        labels = grid.select(at[column].drop_nulls().unique()).to_series()
        read = {label: _fields(dimension, label)[dimension] for label in labels}
        fields[dimension] = at[column].replace(read)
    if "variable" in fields:
        fields["unit"] = next((at[name] for name in ("indicatorname", "seriesname", "series") if name in at), NOTHING)
    return fields


def download(sheet: Sheet) -> Download | None:
    found = find_header(sheet, _arrangement)
    if found is None or (arrangement := _arrangement(found[1])) is None:
        return None
    (start, header), (in_rows, columns) = found, arrangement
    has_codes = in_rows.get("country") == "countrycode" and in_rows.get("variable", "").endswith("code")
    if sheet.context.extract.columns and not (has_codes and "year" not in in_rows):
        return None  # with a mapping it is a plain table
    refuse_shorter_periods(sheet, header)
    sheet, grid, below = sheet.grid_above(start, _FOOTER)
    if sum("Data from database" in line for line in below) > 1 or any(re.search(r"\[YR\d{4}]", line) for line in below):
        raise sheet.error("another download follows the first one's footer. Put each in a file of its own.")
    for name, scale in texts(header).items():
        if name.startswith("scale") and grid.select(scale.str.contains("(?i)^(thous|[mb]ill|trill)").any()).item():
            raise sheet.error("its figures are scaled. Download them in units.")
    columns = {
        i: fields
        for i, fields in columns.items()
        if list(fields) != ["variable", "unit"] or _is_surely("variable", header[i]) or not holds_words(sheet, start, i)
    }
    rows = _row_fields(grid, header, in_rows)
    cells = filled_cells(grid, rows, columns)
    return Download(sheet, grid, cells, _last_updated(sheet.head[:start], below), len(below))


def _last_updated(above: Sequence[Sequence[str]], below: Sequence[str]) -> str | None:
    title = " ".join(cell for row in above for cell in row)
    if found := re.search(r"Last Updated Date.{0,12}?((?:19|20)\d\d(?:-\d\d)?)", title):
        return found[1]
    found = re.search(r"Last Updated: *(\d\d?)/\d\d?/(\d{4})", " ".join(below))
    return f"{found[2]}-{found[1]:0>2}" if found else None


def wdi(sheet: Sheet) -> Reading | None:
    found = download(sheet)
    if found is None:
        return None
    reading = published("WDI", found.sheet, found.cells, "WDI", found.updated)
    return counting_skipped(reading, found.grid, found.cells, found.lines_below)
