"""For a file in no layout: which row is its header, which plain layout comes nearest, and what to tell the user."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from tradewake.core.errors import TradewakeError
from tradewake.ingest.layout import Columns, LacksColumns, Source, header_rows, key
from tradewake.ingest.reader.sheet import Sheet

_FIGURE = re.compile(r"[-+($€£]*\d[\d.,:/' -]*\)?%?")
_YEAR = re.compile(r"(19|20)\d\d(\.0)?")


@dataclass(frozen=True)
class Miss:
    sheet: Sheet
    start: int  # the first row of data
    header: Sequence[str]  # empty if the sheet has none
    layout: Columns
    lacking: list[str]

    @property
    def matched(self) -> int:
        return len(self.layout.required.split()) - len(self.lacking)


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _is_data(row: Sequence[str], below: Sequence[str]) -> bool:
    """A figure makes it data, unless that is a year at the head of something else."""
    return any(
        _FIGURE.fullmatch(cell) and not (_YEAR.fullmatch(cell) and not _YEAR.fullmatch("".join(below[i : i + 1])))
        for i, cell in enumerate(row)
    )


def likely_headers(sheet: Sheet) -> list[tuple[int, Sequence[str]]]:
    """The rows above the first of data that are wide enough to be no title. With none, the header is empty."""
    rows = header_rows(sheet)
    if sheet.named_columns or sheet.context.extract.header:
        return rows
    least = max(2, (max(map(_filled, sheet.head), default=0) + 1) // 2)
    likely: list[tuple[int, Sequence[str]]] = []
    for start, row in rows:
        if _filled(row) >= least:
            if _is_data(row, sheet.head[start] if start < len(rows) else []):
                return likely or [(start - 1, [])]
            likely.append((start, row))
    return likely


def nearest(source: Source, sheets: Sequence[Sheet]) -> Miss | None:
    """The header and plain layout that come closest to each other. Of equals, the widest sheet's first."""
    misses = [
        Miss(sheet, start, header, layout, layout.lacks(sheet, header))
        for sheet in sheets
        for start, header in likely_headers(sheet)
        for layout in source.layouts
        if isinstance(layout, Columns) and layout.name == "plain" and _filled(header) != 1
    ]

    def distance(miss: Miss) -> tuple[int, ...]:
        width = max(map(_filled, miss.sheet.head), default=0)
        return len(miss.lacking), -len(miss.layout.required.split()), -width, _filled(miss.header) < width - 1

    return min(misses, key=distance, default=None)


def unrecognised(source: Source, sheets: Sequence[Sheet]) -> TradewakeError:
    first = next((" ".join(row).strip() for sheet in sheets for row in sheet.head if any(row)), "")
    remove = "remove it or list it under `ignore`"
    if not any(sheet.head or sheet.form == "R" for sheet in sheets):
        return sheets[0].error(f"it is empty. Fetch it again, or {remove}.")
    miss = nearest(source, sheets)
    if miss is None or re.match(r"(?i)<!doctype|<html|<\?xml", first):
        return sheets[0].error(
            f"it holds no table. It starts: '{first[:120]}'. "
            f"If that is an error message saved as data, download it again; otherwise {remove}."
        )
    sheet, header = miss.sheet, miss.header
    if any(key(cell).startswith("relationship") for cell in header) and source.name == "concordances":
        return sheet.error(
            "it is a correlation table, which would multiply trade. Use the conversion table, or weights."
        )
    mapping = sheet.context.extract.columns
    wanted = ", ".join(f"`{mapping.get(group, group)}`".replace("|", "` or `") for group in miss.lacking)
    if header:
        block = ", ".join(f'{group.split("|")[0]} = "..."' for group in miss.lacking)
        shown = ", ".join(" ".join(cell.split())[:40] for cell in header[:30]) + (", ..." if len(header) > 30 else "")
        remedy = (
            f"The columns are: {shown}. Name yours in an [[extract]] block of tradewake.toml, "
            f"as in `columns = {{ {block} }}`; `tradewake inspect` writes one.{_about_year(miss)}"
        )
    else:
        remedy = "It seems to have no header: name all its columns under `header` in an [[extract]] block."
    text = f"there is no column {wanted}. {remedy} If this is not {source.name} data, {remove}."
    return LacksColumns(str(sheet.error(text, None if sheet.named_columns else miss.start + (not header))))


def _about_year(miss: Miss) -> str:
    """Where else the year seems to be."""
    if not any(group.split("|")[0] == "year" for group in miss.lacking):
        return ""
    places = {
        'columns = {{ ... = "{}" }}': next((cell for cell in miss.header if _YEAR.search(cell)), ""),
        'from_sheet = "{}"': miss.sheet.name,
        'from_file = "{}"': PurePosixPath(miss.sheet.file).name.split(".")[0],
    }
    for setting, name in places.items():
        if _YEAR.search(name):
            template = _YEAR.sub("{year}", " ".join(name.split()), count=1)
            return f" If the year is the one in '{' '.join(name.split())}', say `{setting.format(template)}`."
    return ""
