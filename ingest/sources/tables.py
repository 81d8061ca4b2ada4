"""The user's own tables: each file of `extracts/tables/`, or folder of files, with whatever columns it has."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from tradewake.ingest.kept import sql_name, with_kept
from tradewake.ingest.layout import Columns, LacksColumns, RawTable, Reading, Source, find_header, key, position
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.reader.text import TextSheet
from tradewake.ingest.unrecognised import likely_headers
from tradewake.ingest.values import COUNTRY, FIRM, PRODUCT, TEXT, YEAR

KEYS = {"firm_id": FIRM, "year": YEAR, "country": COUNTRY, "product": PRODUCT}
TABLE = RawTable("tables", {"table_name": TEXT, **KEYS})


def table_name(file: str) -> str:
    """`tables/Wages 2020.csv.gz` and `tables/wages_2020/a.csv` are both `wages_2020`."""
    return sql_name(file.split("/")[1 if "/" in file else 0].split(".")[0])


def _header(sheet: Sheet) -> tuple[int, Sequence[str]] | None:
    """The first row that has the mapped columns, or else a key; failing that, the first that is no title."""
    mapped = set(map(key, sheet.context.extract.columns.values()))
    if mapped:
        return find_header(sheet, lambda header: mapped <= set(map(key, header)))
    keyed = find_header(
        sheet, lambda header: set(map(key, KEYS)) & set(map(key, header)) and sum(map(bool, header)) > 1
    )
    likely = likely_headers(sheet)
    if not likely and sheet.head and max(sum(map(bool, row)) for row in sheet.head) == 1:
        start, row = next((start, row) for start, row in enumerate(sheet.head, 1) if any(row))
        is_spaced = isinstance(sheet, TextSheet) and sheet.separator != " " and re.search(r"\s", "".join(row))
        if is_spaced and any(re.search(r"\s[-\d.,]+(\s|$)", "".join(below)) for below in sheet.head[start:]):
            return None  # columns with spaces between, which a later way of splitting finds
        likely = [(start, [] if re.search(r"\d{3}", "".join(row)) else row)]
    width = max((sum(map(bool, header)) for _, header in likely), default=0)
    return keyed or next((found for found in likely if sum(map(bool, found[1])) >= width - 1), None)


def any_table(sheet: Sheet) -> Reading | None:
    found = _header(sheet)
    extract = sheet.context.extract
    if found is None:
        return None
    start, header = found
    if not header:
        text = "it seems to have no header. Name all its columns under `header` in an [[extract]] block."
        raise LacksColumns(str(sheet.error(text)))
    keys = [name for name in KEYS if name not in extract.types and name not in extract.sums]
    # A date gives the year, and is kept too.
    reading = Columns("a table", TABLE, "", " ".join(keys).replace("year", "year|date")).reading(sheet, start, header)
    columns = {ours: position(sheet, header, theirs) for ours, theirs in extract.columns.items() if ours not in keys}
    used = {
        *columns.values(),
        *(i for name, i in reading.columns.items() if name != "year" or key(header[i]) != "date"),
    }
    names = {i: sql_name(cell) for i, cell in enumerate(header) if i not in used and key(cell) not in _unused(sheet)}
    names = {i: name for i, name in names.items() if name not in extract.constants}
    if twice := [n for n, count in Counter([*names.values(), *columns, *reading.columns]).items() if n and count > 1]:
        raise sheet.error(f"two columns would be called `{twice[0]}`. Give one another name under `columns`.")
    if "year" in reading.columns and key(header[reading.columns["year"]]) == "date" and "date" not in extract.types:
        names = {i: name for i, name in names.items() if name != "date" or _is_finer(sheet, start, i)}
    columns |= {name or f"column_{i + 1}": i for i, name in names.items() if name or _has_data(sheet, start, i)}
    folders = {sql_name(name): value for name, value in re.findall(r"([^/=]+)=([^/]+)/", sheet.file)}
    constants = {n: v for n, v in (folders | extract.constants).items() if n not in (*keys, "date", *columns)}
    reading = with_kept(reading, {name: i for name, i in columns.items() if i is not None}, constants)
    return replace(reading, constants={**reading.constants, "table_name": table_name(sheet.file)}, is_mapped=True)


def _unused(sheet: Sheet) -> set[str]:
    return set(map(key, sheet.context.extract.unused))


def _cells(sheet: Sheet, start: int, i: int) -> list[str]:
    return ["".join(row[i : i + 1]) for row in sheet.head[start:]]


def _is_finer(sheet: Sheet, start: int, i: int) -> bool:
    """Does a column of dates say more than the year?"""
    return any(not re.fullmatch(r"(\d{4}(\.0)?)?", cell) for cell in _cells(sheet, start, i))


def _has_data(sheet: Sheet, start: int, i: int) -> bool:
    """Of a column without a name. The row numbers that R and pandas write are none."""
    cells = _cells(sheet, start, i)
    return any(cells) and not any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


SOURCE = Source("tables", [TABLE], [any_table], is_open=True, priority=-9)
