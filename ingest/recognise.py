"""Finds the layout of each sheet in a file, or says what the file lacks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from tradewake.core.errors import TradewakeError
from tradewake.ingest.extracts import is_companion, is_data
from tradewake.ingest.layout import Columns, LacksColumns, Reading, Source, header_rows, key
from tradewake.ingest.mapping import with_columns, with_drop
from tradewake.ingest.reader.forms import open_file
from tradewake.ingest.reader.sheet import Context, Sheet
from tradewake.ingest.sums import with_parts


def readings(
    context: Context, source: Source, file: str, path: Path, ignore: Sequence[str] = ()
) -> Iterator[tuple[Reading, list[str]]]:
    """Each table in a file, with what the user should know about how it is read."""
    members = 0
    context = replace(context, extract=with_parts(context.extract))
    for sheets in open_file(context, file, path, lambda member: is_data(member, ignore)):
        wanted = context.extract.sheet
        if wanted and sheets[0].name:
            if not any(key(sheet.name) == key(wanted) for sheet in sheets):
                names = ", ".join(sheet.name for sheet in sheets)
                raise TradewakeError(f"{sheets[0].file}: it has no sheet '{wanted}', only {names}. Correct `sheet`.")
            sheets = [sheet for sheet in sheets if key(sheet.name) == key(wanted)]
        found = [reading for sheet in sheets if (reading := recognise(source, sheet))]
        if not found and is_companion(source, sheets[0].file):
            continue
        if not found:
            raise _unrecognised(source, sheets)
        members += 1
        notes = _about_sheets(sheets, found)
        for reading in found:
            yield reading, notes + _about_columns(reading)
            notes = []
    if not members and not is_companion(source, file):
        raise TradewakeError(f"{file}: there is no data file in this archive. Fetch it again, or remove it.")


def recognise(source: Source, sheet: Sheet) -> Reading | None:
    misfits = []
    for split in sheet.alternatives():
        for layout in source.layouts:
            try:
                if reading := layout(split):
                    reading = with_drop(with_columns(reading))
                    kept = {
                        new: at for new, old in source.verbatim.items() if (at := reading.columns.get(old)) is not None
                    }
                    return replace(reading, columns={**reading.columns, **kept})
            except LacksColumns as misfit:
                misfits.append(misfit)
    if misfits:
        raise misfits[0]
    return None


def _about_sheets(sheets: Sequence[Sheet], found: Sequence[Reading]) -> list[str]:
    read = [reading.sheet.name for reading in found]
    notes = []
    if len(read) > 1:
        notes.append(f"the sheets {', '.join(read)} were all loaded. To load only one, set `sheet`.")
    others = [sheet.name for sheet in sheets if sheet.name not in read and sheet.head]
    if others and found[0].layout == "plain":
        notes.append(f"the sheets {', '.join(others)} lack this source's columns and were not loaded.")
    return notes


def _about_columns(reading: Reading) -> list[str]:
    """An optional column with a slightly wrong name would otherwise be left out in silence."""
    if reading.layout != "plain":
        return []
    unfilled = {key(name): name for name in reading.optional if name not in reading.columns}
    unused = [name for i, name in enumerate(reading.header) if i not in reading.columns.values()]
    return [
        f"the column `{name}` was not loaded. If it is `{unfilled[near[0]]}`, say so under `columns`."
        for name in unused
        if (near := get_close_matches(key(name), unfilled, n=1, cutoff=0.8))
    ]


def nearest(source: Source, sheets: Sequence[Sheet]) -> tuple[Sheet, int, Sequence[str], Columns, list[str]] | None:
    """The header and plain layout that come closest to each other, and the fields that are lacking."""
    misses = [
        (sheet, start, header, layout, layout.lacks(sheet, header))
        for sheet in sheets
        for start, header in header_rows(sheet)[:20]
        for layout in source.layouts
        if isinstance(layout, Columns) and layout.name == "plain" and sum(map(bool, header)) > 1
    ]
    return min(
        misses, key=lambda miss: (len(miss[4]), -len(miss[3].required.split()), -sum(map(bool, miss[2]))), default=None
    )


def _unrecognised(source: Source, sheets: Sequence[Sheet]) -> TradewakeError:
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
    sheet, start, header, _, lacking = miss
    if any(key(cell).startswith("relationship") for cell in header) and source.name == "concordances":
        return sheet.error(
            "it is a correlation table, which would multiply trade. Use the conversion table, or weights."
        )
    mapping = sheet.context.extract.columns
    wanted = ", ".join(f"`{mapping.get(group, group)}`".replace("|", "` or `") for group in lacking)
    block = ", ".join(f'{group.split("|")[0]} = "..."' for group in lacking)
    shown = ", ".join(cell[:40] for cell in header[:30]) + (", ..." if len(header) > 30 else "")
    error = sheet.error(
        f"there is no column {wanted}. The columns are: {shown}. Name yours in an [[extract]] block of tradewake.toml, "
        f"as in `columns = {{ {block} }}`; `tradewake inspect` writes one. "
        f"If this is not {source.name} data, {remove}.",
        None if sheet.named_columns else start,
    )
    return LacksColumns(str(error))
