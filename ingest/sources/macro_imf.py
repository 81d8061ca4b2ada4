"""The IMF's World Economic Outlook: its former downloads, and those of its data portal."""

import re
from calendar import month_abbr, month_name
from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from tradewake.ingest.layout import Reading
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources.macro_publishers import (
    NOTHING,
    counting_skipped,
    filled_cells,
    header_with,
    published,
    refuse_shorter_periods,
    texts,
    year_columns,
)
from tradewake.ingest.values import COUNTRY, Kind

# The WEO numbers its groups of countries. G001 is the world.
WEO_AREA = Kind(
    "varchar",
    COUNTRY.expected,
    {
        "": r"""case when $x = 'G001' then 'WLD' when regexp_full_match($x, 'GX?\d{3}') then 'GRP'
            else read_country($x) end"""
    },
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
USUAL_SCALES = {"NGDPD": 1e9, "BCA": 1e9, "NGDP_R": 1e9, "LP": 1e6, "LE": 1e6}  # where a download has no `SCALE`
CEILINGS = {"NGDPD": 1e15, "BCA": 1e13, "LP": 1e10, "LE": 1e10}  # dollars and people that not even the world reaches


def _reading(layout: str, sheet: Sheet, grid: pl.DataFrame, cells: pl.DataFrame, vintage: str | None = None) -> Reading:
    return counting_skipped(published(layout, sheet, cells, "WEO", vintage, WEO_AREA), grid, cells)


def _last_actual_year(text: pl.Expr) -> pl.Expr:
    """Of a fiscal year like FY2022/23, only 2022 is surely complete. A 0 stands for none."""
    return text.str.replace(r"^(?:FY ?)?(\d{4})/\d+$|^0(?:\.0)?$", "${1}")


def _check_scales(sheet: Sheet, cells: pl.DataFrame) -> None:
    if (unscaled := cells.filter(pl.col("value_unit").is_null())).height:
        raise sheet.error("the scale of this row is not one that the WEO uses. Fetch it again.", unscaled[0, "line"])


def weo_wide(sheet: Sheet) -> Reading | None:
    found = header_with(sheet, "iso|country", "weosubjectcode|subjectdescriptor", "units")
    if found is None or not year_columns(found[1]):
        return None
    start, header = found
    at, grid = texts(header), sheet.grid(start)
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
        "last_actual_year": _last_actual_year(at.get("estimatesstartafter", NOTHING)),
    }
    cells = filled_cells(grid, rows, year_columns(header))
    _check_scales(sheet, cells)
    footer = " ".join(str(cell) for row in grid.tail(10).rows() for cell in row[1:4])
    issue = re.search(rf"Outlook Database,? +({'|'.join(month_name[1:])}) (\d{{4}})", footer)
    vintage = f"{issue[2]}-{list(month_name).index(issue[1]):02}" if issue else None
    return replace(_reading("WEO", sheet, grid, cells, vintage), usual={"decimal": "."})


def weo_long(sheet: Sheet) -> Reading | None:
    found = header_with(sheet, "refarea", "concept", "year", "value", "scale")
    if found is None:
        return None
    start, header = found
    at, grid = texts(header), sheet.grid(start)
    power = at["scale"].fill_null("").replace(["", "NA"], "0").str.replace(",", ".").cast(pl.Float64, strict=False)
    cells = grid.select(
        "line",
        country=at["refarea"],
        year=at["year"],
        variable=at["concept"],
        value=at["value"],
        unit=pl.concat_str(at.get("unit", NOTHING), at.get("baseyear", NOTHING), separator=" ", ignore_nulls=True),
        value_unit=pl.when(power.is_between(0, 12)).then(10**power),
        last_actual_year=_last_actual_year(at.get("lastactualdate", NOTHING)),
    )
    cells = cells.filter(pl.any_horizontal(pl.col("year", "value") != ""))
    _check_scales(sheet, cells)
    return _reading("WEO, long", sheet, grid, cells)


def weo_portal(sheet: Sheet) -> Reading | None:
    """A row for each series, as in ESP.NGDPD.A, and a column for each year; or a row for each observation."""
    found = header_with(
        sheet, "seriescode|indicatorid|indicator", "dataset|dataflow|structureid|latestactualannualdata"
    )
    if found is None:
        return None
    start, header = found
    at = texts(header)
    is_long = at.keys() >= {"timeperiod", "obsvalue"}
    if not is_long and not year_columns(header):
        return None
    grid = sheet.grid(start)
    dataset = grid.select(_first(at, "dataset dataflow structureid").drop_nulls().unique()).to_series().to_list()
    if others := [name for name in dataset if name and "WEO" not in name and ":" in name]:
        raise sheet.error(
            f"it is the IMF's {others[0]}, and only the WEO is known. Save its series in the plain layout."
        )
    refuse_shorter_periods(sheet, header)
    rows = _portal_keys(sheet, grid, at) | {
        "unit": _first(at, "unit"),
        "scale": _first(at, "scale scaleid").str.to_lowercase().replace("", None),
        "last_actual_year": _last_actual_year(_first(at, "latestactualannualdata")),
    }
    if is_long:
        cells = grid.select("line", **rows, year=at["timeperiod"], value=at["obsvalue"]).filter(pl.col("value") != "")
    else:
        cells = filled_cells(grid, rows, year_columns(header))
    cells = _with_scales(sheet, cells)
    dates = grid.select(_first(at, "publicationdate").str.extract(r"^(\d{4}-\d\d)").max()).item()
    vintage = dates or _named_vintage(" ".join([*dataset, sheet.file]), "latestactualannualdata" in at)
    return replace(_reading("WEO, data portal", sheet, grid, cells, vintage), usual={"decimal": "."}, spans_sheets=True)


def _first(at: Mapping[str, pl.Expr], names: str) -> pl.Expr:
    return next((at[name] for name in names.split() if name in at), NOTHING)


def _portal_keys(sheet: Sheet, grid: pl.DataFrame, at: Mapping[str, pl.Expr]) -> dict[str, pl.Expr]:
    code = _first(at, "seriescode").str.extract_groups(r"^(?<country>\w+)\.(?<variable>\w+)\.A$").struct
    keys = {
        "country": pl.coalesce(code.field("country"), _first(at, "countryid country")),
        "variable": pl.coalesce(code.field("variable"), _first(at, "indicatorid indicator")),
    }
    if grid.select(keys["variable"].str.contains(r"^[A-Z_]+$").any().not_() & (pl.len() > 0)).item():
        raise sheet.error("no row has a yearly series' code, like ESP.NGDPD.A. Download it with `SERIES_CODE`.")
    if "obsmeasure" in at:  # other measures than the value are counted as variables that are not used
        is_value = at["obsmeasure"].fill_null("").str.contains(r"(?i)^(obs.*value)?$")
        keys["variable"] = pl.when(is_value).then(keys["variable"]).otherwise(at["obsmeasure"])
    return keys


def _with_scales(sheet: Sheet, cells: pl.DataFrame) -> pl.DataFrame:
    """The portal's downloads are in billions and millions. Its API names the same scales, but gives whole units."""
    scale, variable = pl.col("scale"), pl.col("variable")
    power = scale.cast(pl.Float64, strict=False)
    stated = pl.coalesce(
        scale.replace_strict(WEO_SCALES, default=None), pl.when(power.is_between(0, 12)).then(10**power)
    )
    usual = variable.replace_strict(USUAL_SCALES, default=1.0)
    cells = cells.with_columns(value_unit=pl.when(scale.is_null()).then(usual).otherwise(stated))
    _check_scales(sheet, cells)
    size = pl.col("value").cast(pl.String).str.replace(",", ".").cast(pl.Float64, strict=False).abs()
    is_too_large = size * pl.col("value_unit") > variable.replace_strict(CEILINGS, default=None)
    share, has_powers = cells.select(is_too_large.filter(size > 0).mean(), power.is_not_null().any()).row(0)
    is_whole = has_powers if share is None else share > 0.5
    return (cells.with_columns(value_unit=1.0) if is_whole else cells).drop("scale")


def _named_vintage(names: str, has_last_actual: bool) -> str | None:
    """From a name like WEO_2025_OCT_VINTAGE or WEOOct2025all. The day of a download shows the latest that it can be."""
    months = [name.lower() for name in month_abbr]
    if found := re.search(r"(?i)WEO_(\d{4})_(apr|oct)", names):
        return f"{found[1]}-{months.index(found[2].lower()):02}"
    if found := re.search(r"(?i)WEO(apr|oct)(\d{4})", names):
        return f"{found[2]}-{months.index(found[1].lower()):02}"
    if not has_last_actual and (found := re.search(r"dataset_(\d{4})-(\d\d)-\d\dT", names)):
        year, month = int(found[1]), int(found[2])
        return f"{year}-10" if month > 10 else f"{year}-04" if month > 4 else f"{year - 1}-10"
    return None
