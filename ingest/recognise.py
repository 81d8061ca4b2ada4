"""Finds the layout of each sheet in a file, as the file's [[extract]] blocks would have it read."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path

from tradewake.core.errors import TradewakeError
from tradewake.ingest.extracts import is_companion, is_data
from tradewake.ingest.layout import LacksColumns, Reading, Source, key
from tradewake.ingest.mapping import with_columns, with_drop, with_keep
from tradewake.ingest.reader.forms import open_file
from tradewake.ingest.reader.sheet import Context, Sheet
from tradewake.ingest.remarks import about_columns
from tradewake.ingest.sums import whole_of, with_parts
from tradewake.ingest.templates import as_constants, read_name
from tradewake.ingest.unrecognised import unrecognised
from tradewake.ingest.wide import NoColumnFits, made_long, templates_of
from tradewake.settings.extracts import Extract


class NotForThisBlock(TradewakeError):
    """The file's name or sheets are not those that its block expects."""


def readings(
    context: Context, source: Source, file: str, path: Path, blocks: Sequence[Extract], ignore: Sequence[str] = ()
) -> Iterator[tuple[Reading, list[str]]]:
    """Each table in a file, once for each block, with what the user should know about how it is read."""
    mapped = [name for block in blocks for name in with_parts(block).columns.values()]
    for block in blocks:
        extract = with_parts(block).model_copy(
            update={"unused": [*block.unused, *mapped] if blocks[1:] else block.unused}
        )
        members = 0
        for sheets in open_file(replace(context, extract=extract), file, path, lambda member: is_data(member, ignore)):
            if len(blocks) > 1 and not sheets[0].name and all(other.sheet for other in blocks):
                raise sheets[0].error("it has no sheets, and the blocks for several apply to it. Narrow their `files`.")
            if found := _read_sheets(source, sheets):
                members += 1
                notes = _about_sheets(sheets, found, blocks) if block is blocks[0] else []
                for reading in found:
                    yield reading, notes + about_columns(reading)
                    notes = []
        if not members and not is_companion(source, file):
            raise TradewakeError(f"{file}: there is no data file in this archive. Fetch it again, or remove it.")


def _read_sheets(source: Source, sheets: Sequence[Sheet]) -> list[Reading]:
    """One member's readings. A sheet that fits no layout is a fault only if none does, and not in a companion."""
    found, faults = list[Reading](), []
    try:
        chosen = _chosen(sheets)
        for sheet in chosen:
            try:
                found += filter(None, [recognise(source, sheet)])
            except NoColumnFits as fault:
                faults.append(fault)
    except (LacksColumns, NotForThisBlock):
        if is_companion(source, sheets[0].file):
            return []
        raise
    if found or is_companion(source, sheets[0].file):
        return found
    raise faults[-1] if faults else unrecognised(source, chosen)


def _chosen(sheets: Sequence[Sheet]) -> list[Sheet]:
    """The sheets that the block asks for, each with the fields that its name and its file's name give."""
    first, extract = sheets[0], sheets[0].context.extract
    names = ", ".join(sheet.name for sheet in sheets)
    if extract.sheet and first.name:
        sheets = [sheet for sheet in sheets if key(sheet.name) == key(extract.sheet)]
        if not sheets:
            raise NotForThisBlock(f"{first.file}: it has no sheet '{extract.sheet}', only {names}. Correct `sheet`.")
    of_file = _in_file_name(first)
    chosen = []
    for sheet in sheets:
        of_sheet = read_name(extract.from_sheet, sheet.name, extract) if extract.from_sheet else {}
        if of_sheet is not None:
            constants = {**extract.constants, **as_constants(of_file | of_sheet, extract)}
            chosen.append(copy(sheet))
            chosen[-1].context = replace(sheet.context, extract=extract.model_copy(update={"constants": constants}))
    if not chosen:
        has = f"no sheet's name fits `{extract.from_sheet}`: there are {names}" if first.name else "it has no sheets"
        raise NotForThisBlock(f"{first.file}: {has}. Correct `from_sheet`, or narrow the block's `files`.")
    return chosen


def _in_file_name(sheet: Sheet) -> dict[str, str]:
    """Tried on the name with and without its endings, then on that of each archive or folder around it."""
    extract = sheet.context.extract
    if not extract.from_file:
        return {}
    for name in reversed(sheet.file.split("/")):
        pieces = name.split(".")
        for kept in range(1, len(pieces) + 1):
            if found := read_name(extract.from_file, ".".join(pieces[:kept]), extract):
                return found
    raise NotForThisBlock(
        f"{sheet.file}: its name does not fit `{extract.from_file}`. Correct `from_file`, where * stands for any text, "
        "or narrow the block's `files`."
    )


def recognise(source: Source, sheet: Sheet) -> Reading | None:
    """Raises `LacksColumns` where more can be said than that no layout fits."""
    empty_lines = 0
    if templates_of(sheet.context.extract):
        sheet, empty_lines = made_long(sheet, source)
    misfits = []
    for split in sheet.alternatives():
        for layout in source.layouts:
            try:
                if reading := layout(split):
                    reading = _completed(source, with_keep(with_drop(with_columns(reading))))
                    return replace(reading, skipped=reading.skipped + empty_lines)
            except LacksColumns as misfit:
                misfits.append(misfit)
    if misfits:
        raise misfits[0]
    if templates_of(sheet.context.extract):
        raise unrecognised(source, [sheet])
    return None


def _completed(source: Source, reading: Reading) -> Reading:
    """With the fields that keep another's text, and with each part of a sum as a field of the table."""
    kept = {new: reading.columns[old] for new, old in source.verbatim.items() if old in reading.columns}
    fields = {**reading.table.fields, **{name: reading.table.fields[whole_of(name)] for name in reading.columns}}
    return replace(reading, columns={**reading.columns, **kept}, table=replace(reading.table, fields=fields))


def _about_sheets(sheets: Sequence[Sheet], found: Sequence[Reading], blocks: Sequence[Extract]) -> list[str]:
    read = [reading.sheet.name for reading in found]
    others = [sheet.name for sheet in sheets if sheet.name not in read and sheet.head]
    if all(block.sheet for block in blocks):
        others = [name for name in others if key(name) not in (key(block.sheet or "") for block in blocks)]
        return (
            [f"no block names the sheets {', '.join(others)}, so they were not loaded."]
            if others and blocks[1:]
            else []
        )
    if blocks[0].from_sheet:
        return [f"the sheets {', '.join(others)} do not fit the block, and were not loaded."] if others else []
    notes = []
    if len(read) > 1 and not all(reading.spans_sheets for reading in found):
        notes.append(f"the sheets {', '.join(read)} were all loaded. To load only one, set `sheet`.")
    if others and found[0].layout in ("plain", "a table"):
        notes.append(f"the sheets {', '.join(others)} lack this source's columns and were not loaded.")
    return notes
