"""The World Bank's WDI, the IMF's WEO, and the regimes of Ilzetzki, Reinhart and Rogoff."""

import re
from calendar import month_name
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import PurePosixPath

import polars as pl

from tradewake.ingest.layout import Columns, RawTable, Reading, find_header, key, long_reading, melt
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.values import CODE, COUNTRY, MONTH, NUMBER, TEXT, YEAR, Kind, lookup

TABLE = RawTable(
    "macro",
    {"country": COUNTRY, "year": YEAR, "variable": CODE, "value": NUMBER, "month": MONTH}
    | {"publisher": TEXT, "vintage": TEXT, "unit": TEXT, "last_actual_year": YEAR},
)
# The WEO numbers its groups of countries. G001 is the world.
WEO_AREA = Kind(
    "varchar",
    COUNTRY.expected,
    {"": r"case when $x = 'G001' then 'WLD' when $x ~ 'GX?\d{3}' then 'GRP' else read_country($x) end"},
)
WEO_SCALES = {"": 1.0, "units": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9, "trillions": 1e12}
WEO_SUBJECTS = {  # for a download without subject codes: the descriptor, and how the units start
    ("Current account balance", "U.S. dollars"): "BCA",
    ("Current account balance", "Percent of GDP"): "BCA_NGDPD",
    ("Gross domestic product, current prices", "U.S. dollars"): "NGDPD",
    ("Gross domestic product, constant prices", "National currency"): "NGDP_R",
    ("Gross domestic product, constant prices", "Percent change"): "NGDP_RPCH",
    ("Gross domestic product per capita, constant prices", "National currency"): "NGDPRPC",
    ("Gross domestic product per capita, constant prices", "Purchasing power parity"): "NGDPRPPPPC",
    ("Population", "Persons"): "LP",
    ("Employment", "Persons"): "LE",
    ("Unemployment rate", "Percent"): "LUR",
}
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


def year_columns(header: Sequence[str]) -> dict[int, dict[str, str]]:
    """Headed 1990, or as R, Stata and the DataBank write it: X1990, y1990, 1990 [YR1990]."""
    years = (re.fullmatch(r"(?i)(?:[_xy]|yr)?((?:19|20)\d\d)(?:\.0|\W+YR\d{4}\W)?", cell) for cell in header)
    return {i: {"year": year[1]} for i, year in enumerate(years) if year}


def filled_cells(
    grid: pl.DataFrame, row_fields: Mapping[str, pl.Expr], columns: Mapping[int, Mapping[str, str]]
) -> pl.DataFrame:
    """A wide table made long. An empty cell makes no row, and so neither does a blank line or a footer."""
    return melt(grid, row_fields, columns).filter(pl.col("value").cast(pl.String).str.strip_chars() != "")


def _texts(header: Sequence[str]) -> dict[str, pl.Expr]:
    return {key(cell): pl.col(f"c{i}").cast(pl.String).str.strip_chars() for i, cell in enumerate(header)}


def _header_with(sheet: Sheet, *groups: str) -> tuple[int, Sequence[str]] | None:
    return find_header(sheet, lambda header: all(set(g.split("|")) & set(map(key, header)) for g in groups))


def _published(layout: str, sheet: Sheet, cells: pl.DataFrame, publisher: str, vintage: str | None = None) -> Reading:
    constants = {"publisher": publisher} | ({"vintage": vintage} if vintage else {})
    kinds = {"country": WEO_AREA} if publisher == "WEO" else {}
    return long_reading(layout, TABLE, sheet, cells, constants, kinds)


def wdi_cells(sheet: Sheet) -> tuple[pl.DataFrame, str | None] | None:
    """A row for each filled cell, and when the file was last updated."""
    found = _header_with(sheet, "countrycode", "indicatorcode|seriescode")
    if found is None or not year_columns(found[1]):
        return None
    start, header = found
    at, word = _texts(header), "indicator" if "indicatorcode" in map(key, header) else "series"
    rows = {"country": at["countrycode"], "variable": at[f"{word}code"]}
    rows["unit"] = at.get(f"{word}name", pl.lit(None, pl.String))  # it names the base year
    above = " ".join(cell for row in sheet.head[:start] for cell in row)
    updated = re.search(r"Last Updated Date.{0,12}?((?:19|20)\d\d(?:-\d\d)?)", above)
    return filled_cells(sheet.grid(start), rows, year_columns(header)), updated[1] if updated else None


def wdi(sheet: Sheet) -> Reading | None:
    found = wdi_cells(sheet)
    return None if found is None else _published("WDI", sheet, found[0], "WDI", found[1])


def _last_actual_year(text: pl.Expr) -> pl.Expr:
    """Of a fiscal year like FY2022/23, only 2022 is surely complete. A 0 stands for none."""
    return text.str.replace(r"^(?:FY)?(\d{4})/\d+$|^0(?:\.0)?$", "${1}")


def _check_scales(sheet: Sheet, cells: pl.DataFrame) -> None:
    if (unscaled := cells.filter(pl.col("value_unit").is_null())).height:
        raise sheet.error("the scale of this row is not one that the WEO uses. Fetch it again.", unscaled[0, "line"])


def weo_wide(sheet: Sheet) -> Reading | None:
    found = _header_with(sheet, "iso|country", "weosubjectcode|subjectdescriptor", "units")
    if found is None or not year_columns(found[1]):
        return None
    start, header = found
    at, grid = _texts(header), sheet.grid(start)
    if "scale" not in at:
        raise sheet.error("this WEO table lacks the column `Scale`, so its units are unknown. Download it with that.")
    if "weosubjectcode" in at:
        code = at["weosubjectcode"]
    else:
        subject, units = at["subjectdescriptor"].str.to_lowercase(), at["units"].str.to_lowercase()
        codes = (
            pl.when(subject == name.lower(), units.str.starts_with(unit.lower())).then(pl.lit(code))
            for (name, unit), code in WEO_SUBJECTS.items()
        )
        code = pl.coalesce(*codes, subject)
    rows = {
        "country": at["iso" if "iso" in at else "country"],
        "variable": code,
        "unit": at["units"],
        "value_unit": at["scale"].fill_null("").str.to_lowercase().replace_strict(WEO_SCALES, default=None),
        "last_actual_year": _last_actual_year(at.get("estimatesstartafter", pl.lit(None, pl.String))),
    }
    cells = filled_cells(grid, rows, year_columns(header))
    _check_scales(sheet, cells)
    footer = " ".join(str(cell) for row in grid.tail(10).rows() for cell in row[1:4])
    issue = re.search(rf"Outlook Database,? +({'|'.join(month_name[1:])}) (\d{{4}})", footer)
    vintage = f"{issue[2]}-{list(month_name).index(issue[1]):02}" if issue else None
    return replace(_published("WEO", sheet, cells, "WEO", vintage), usual={"decimal": "."})


def weo_long(sheet: Sheet) -> Reading | None:
    found = _header_with(sheet, "refarea", "concept", "year", "value", "scale")
    if found is None:
        return None
    start, header = found
    at, nothing = _texts(header), pl.lit(None, pl.String)
    power = at["scale"].fill_null("").replace(["", "NA"], "0").str.replace(",", ".").cast(pl.Float64, strict=False)
    cells = sheet.grid(start).select(
        "line",
        country=at["refarea"],
        year=at["year"],
        variable=at["concept"],
        value=at["value"],
        unit=pl.concat_str(at.get("unit", nothing), at.get("baseyear", nothing), separator=" ", ignore_nulls=True),
        value_unit=pl.when(power.is_between(0, 12)).then(10**power),
        last_actual_year=_last_actual_year(at.get("lastactualdate", nothing)),
    )
    cells = cells.filter(pl.any_horizontal(pl.col("year", "value") != ""))
    _check_scales(sheet, cells)
    return _published("WEO, long", sheet, cells, "WEO")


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
        return _published("Ilzetzki-Reinhart-Rogoff", sheet, cells, "IRR")
    return None


def _classification(sheet: Sheet, cells: pl.DataFrame) -> str:
    """The coarse codes end at 6, so a higher one tells. Otherwise only the name can."""
    if (cells["value"].cast(pl.String).str.strip_chars().cast(pl.Float64, strict=False) > 6).any():
        return "fine"
    for name in (sheet.name, PurePosixPath(sheet.file).name):
        if len(said := set(re.findall("fine|coarse", name.lower()))) == 1:
            return said.pop()
    raise sheet.error("its regimes could be fine or coarse codes. Put `fine` or `coarse` in the file's name.")
