"""Input-output tables: WIOD's national and world tables, and the OECD's ICIO. A raw row is one cell.

Rows and columns of totals get the country TOT. A national table's imports come from ROW, and its exports go there.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from tradewake.core.countries import code_list, iso3
from tradewake.ingest.layout import Columns, RawTable, Reading, Source, find_header, key, long_reading, melt
from tradewake.ingest.reader.frames import by_position
from tradewake.ingest.reader.r_objects import RObject
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources import wiod_accounts
from tradewake.ingest.values import AREA, COUNTRY, NUMBER, SECTOR_NAME, TEXT, YEAR, Kind, lookup

TABLE = RawTable(
    "wiod",
    {
        "year": YEAR,
        "from_country": COUNTRY,
        "from_industry": SECTOR_NAME,
        "to_country": COUNTRY,
        "to_industry": SECTOR_NAME,
        "value": NUMBER,
        "edition": TEXT,  # national, 2016, 2013 or icio; null in the plain layout
    },
)
FINAL_USES = ("CONS_h", "CONS_np", "CONS_g", "GFCF", "INVEN")
FINAL_2013 = dict(zip(("c37", "c38", "c39", "c41", "c42"), FINAL_USES, strict=True))
NOT_INDUSTRIES = {row["code"]: row["kind"] for row in code_list("io_codes")}
OUTPUT = ("TOT", "GO")


def _cell(i: int) -> pl.Expr:
    return pl.col(f"c{i}").cast(pl.String).str.strip_chars()


def _matrix(
    sheet: Sheet, edition: str, grid: pl.DataFrame, rows: Mapping[str, pl.Expr], uses: Mapping[int, tuple[str, str]]
) -> Reading:
    """`rows` gives each row's year, country and industry; `uses` each column's country and industry."""
    grid = grid.filter(pl.any_horizontal(pl.col(f"c{i}").cast(pl.String) != "" for i in list(uses)[:100]))
    _check_square(sheet, edition, grid.select("line", **rows), uses)
    cells = melt(grid, rows, {i: {"to_country": country, "to_industry": use} for i, (country, use) in uses.items()})
    name = {"national": "WIOD national table", "icio": "OECD ICIO"}.get(edition, f"WIOD {edition} world table")
    return long_reading(name, TABLE, sheet, cells, {"edition": edition})


def _check_square(sheet: Sheet, edition: str, rows: pl.DataFrame, uses: Mapping[int, tuple[str, str]]) -> None:
    """Each industry with a column has one row a year. Anything else is a cut-off or joined file."""
    industries = [use for use in uses.values() if use[1].upper() not in NOT_INDUSTRIES]
    if edition == "national":
        industries += [("ROW", industry) for _, industry in industries]
    if rows.is_empty():
        raise sheet.error("the table has no rows. Fetch the file again.")
    for (year,), labels in rows.group_by("year"):
        counts = {row[:2]: row[2] for row in labels.group_by("from_country", "from_industry").len().rows()}
        for country, industry in industries:
            if counts.get((country, industry)) != 1:
                raise sheet.error(
                    f"{country} {industry} has {counts.get((country, industry), 0)} rows in {year}, where it must have "
                    "one. The table was cut off or edited: fetch it again."
                )


def _year(sheet: Sheet, *places: str) -> pl.Expr:
    """The year that the settings give, or else the first of `places` that names one."""
    given = sheet.context.extract.constants.get("year", "")
    for text in (given, *places):
        if found := re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text):
            return pl.lit(found[0])
    raise sheet.error("nothing says which year it is for. Put `constants = { year = 2014 }` in an [[extract]] block.")


def _file_name(sheet: Sheet) -> str:
    return sheet.file.rsplit("/", 1)[-1]


def national(sheet: Sheet) -> Reading | None:
    found = find_header(sheet, lambda header: list(map(key, header[:4])) == ["year", "code", "description", "origin"])
    if found is None:
        return None
    start, header = found
    name = _file_name(sheet)
    named = re.findall(r"(?i)(?<![a-z])([a-z]{3})[_ -]NIOT", name) or re.findall(r"^[A-Z]{3}(?![A-Za-z])", name)
    country = iso3(sheet.context.extract.constants.get("country") or "".join(named[:1]))
    if country is None:
        raise sheet.error(
            "a national table has its country only in its name. Name it like BEL_NIOT_nov16.xlsx, "
            'or put `constants = { country = "BEL" }` in an [[extract]] block.'
        )
    grid = sheet.grid(start).filter(pl.concat_str(_cell(0), _cell(1), ignore_nulls=True) != "")  # not the descriptions
    origin = _cell(3).str.to_lowercase().replace({"domestic": country, "imports": "ROW", "tot": "TOT"})
    rows = {"year": _cell(0), "from_country": origin, "from_industry": _cell(1)}
    abroad = {"EXP": "ROW", "GO": "TOT"}
    uses = {i: (abroad.get(code.upper(), country), code) for i, code in enumerate(header) if i > 3 and code}
    return _matrix(sheet, "national", grid, rows, uses)


def world_workbook(sheet: Sheet) -> Reading | None:
    """Four rows above the data give each column's code, name, country and number; four columns do so for each row."""
    head = [[*row, *[""] * 5] for row in sheet.head]
    found = [i for i, row in enumerate(head) if i >= 3 and row[4] == "c1" and not any(row[:4])]
    if not found:
        return None
    codes, _, countries, numbers = head[found[0] - 3 : found[0] + 1]
    grid = sheet.grid(found[0] + 1)
    old = codes[4] == "AtB"
    # The 2013 edition's R and Stata files have only the numbers c1 to c35, so those are its codes in every form.
    codes = [FINAL_2013.get(number, number) for number in numbers] if old else codes
    uses = {i: (country, codes[i]) for i, country in enumerate(countries) if i > 3 and country not in ("", "TOT")}
    if grid.width - 1 > max(uses) + 1:
        uses[max(uses) + 1] = OUTPUT
    industry = pl.coalesce(_cell(3), _cell(1)) if old else _cell(0)
    country = _cell(2).replace("", None).fill_null("TOT")
    title = " ".join(cell for row in head[: found[0] - 2] for cell in row[:4])
    rows = {
        "year": _year(sheet, sheet.name, _file_name(sheet), title),
        "from_country": country,
        "from_industry": industry,
    }
    return _matrix(sheet, "2013" if old else "2016", grid, rows, uses)


def world_frame(sheet: Sheet) -> Reading | None:
    """The 2016 edition in R and Stata. Columns are numbered, AUS1 or vAUS1, and final uses follow the industries."""
    found = find_header(sheet, lambda header: set(map(key, header)) >= {"industrycode", "country", "rnr", "year"})
    if found is None:
        return None
    start, header = found
    grid = sheet.grid(start)
    at = {key(cell): i for i, cell in enumerate(header)}
    industry, country = _cell(at["industrycode"]), _cell(at["country"])
    number = _cell(at["rnr"]).str.extract(r"(\d+)").cast(pl.Int64)
    codes = dict(grid.filter(country != "TOT").select(number, industry).drop_nulls().unique().rows())
    numbered = {i: parts for i, cell in enumerate(header) if (parts := re.fullmatch(r"v?([A-Za-z]{3})(\d+)", cell))}
    last = max((int(parts[2]) for parts in numbered.values()), default=0)
    codes |= dict(enumerate(FINAL_USES, last - len(FINAL_USES) + 1))
    uses = {i: (parts[1].upper(), codes.get(int(parts[2]), f"number {parts[2]}")) for i, parts in numbered.items()}
    uses |= {at[name]: OUTPUT for name in ("tot", "vtot") if name in at}
    rows = {"year": _cell(at["year"]), "from_country": country.str.to_uppercase(), "from_industry": industry}
    return _matrix(sheet, "2016", grid, rows, uses)


def world_list(sheet: Sheet) -> Reading | None:
    """The 2013 edition as an R list of matrices."""
    table = sheet.content if isinstance(sheet, RObject) else None
    if not isinstance(table, dict) or not table.keys() >= {"inter", "final", "output", "countries", "industries"}:
        return None
    labels = [(str(country), str(industry)) for country in table["countries"] for industry in table["industries"]]
    finals = [(str(country), use) for country in table["countries"] for use in FINAL_USES]
    values = np.column_stack([np.asarray(table[part], dtype=float) for part in ("inter", "final", "output")])
    if values.shape != (len(labels), len(labels) + len(finals) + 1):
        raise sheet.error("its matrices do not fit its countries and industries. Fetch the file again.")
    grid = by_position(pl.from_numpy(values, orient="row")).hstack(
        pl.DataFrame(labels, ["country", "industry"], orient="row")
    )
    year = _year(sheet, str(table.get("year", "")), sheet.name, _file_name(sheet))
    rows = {"year": year, "from_country": pl.col("country"), "from_industry": pl.col("industry")}
    return _matrix(sheet, "2013", grid, rows, dict(enumerate([*labels, *finals, OUTPUT])))


def _icio_label(label: str) -> tuple[str, str]:
    """AUS_01T03 is a country and an industry, split at the first underscore. One edition writes HFCE_AUS."""
    first, _, rest = label.partition("_")
    if NOT_INDUSTRIES.get(first.upper()) == "final":
        return rest or "ZZZ", first
    if not rest or first.upper() in NOT_INDUSTRIES or NOT_INDUSTRIES.get(rest.upper(), "final") != "final":
        return OUTPUT if NOT_INDUSTRIES.get(first.upper()) == "output" else ("TOT", label)
    return first, rest


def _is_icio(header: Sequence[str], head: Sequence[Sequence[str]]) -> bool:
    """The first column's label, like AUS_01T03, is a row's label too."""
    first = header[1] if len(header) > 4 else ""
    return re.fullmatch(r"[A-Z]{3}_\w+", first) is not None and any(row[0] == first for row in head if row)


def icio(sheet: Sheet) -> Reading | None:
    found = find_header(sheet, lambda header: _is_icio(header, sheet.head))
    if found is None:
        return None
    start, header = found
    grid = sheet.grid(start)
    without_edition = re.sub(r"(?i)ICIO[ _-]?\d{4}(?=.*\d{4})", "", _file_name(sheet))
    labels = {label: _icio_label(label) for label in grid.select(_cell(0).fill_null(""))["c0"]}
    rows = {
        "year": _year(sheet, without_edition),
        "from_country": _cell(0).replace({label: parts[0] for label, parts in labels.items()}),
        "from_industry": _cell(0).replace({label: parts[1] for label, parts in labels.items()}),
    }
    return _matrix(sheet, "icio", grid, rows, {i: _icio_label(label) for i, label in enumerate(header) if i and label})


_ITEMS = {str(n): f"c{n}" for n in range(1, 36)} | {code[1:]: use for code, use in FINAL_2013.items()}
_ITEM = Kind(  # 1 to 35 are industries; 37 to 42 final uses, and those from 60 on totals
    "varchar",
    "an item's number in the 2013 edition",
    {"": f"coalesce({lookup(_ITEMS, '$x')}, case when try_cast($x as integer) >= 60 then 'TOT' end)"},
)
world_long = Columns(
    "WIOD 2013 world table",
    TABLE,
    "year from_country from_industry to_country to_industry value",
    names={
        "from_country": "row_country",
        "from_industry": "row_item",
        "to_country": "col_country",
        "to_industry": "col_item",
    },
    marks="rowitem colitem",
    constants={"edition": "2013"},
    kinds={"from_industry": _ITEM, "to_industry": _ITEM, "from_country": AREA, "to_country": AREA},
)

SOURCE = Source(
    "wiod",
    [TABLE, wiod_accounts.TABLE],
    [
        Columns("plain", TABLE, "year from_country from_industry to_country to_industry value"),
        *(national, world_workbook, world_frame, world_list, world_long, icio),
        wiod_accounts.accounts,
    ],
    hints=["country"],
    is_public=True,
)
