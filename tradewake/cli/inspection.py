"""`tradewake inspect`: how a file would be read, by the same code that a build uses."""

import json
import tempfile
from contextlib import closing
from difflib import get_close_matches
from pathlib import Path

from tradewake.core import terminal
from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.ingest import values
from tradewake.ingest.extracts import check_blocks, extract_for, is_data
from tradewake.ingest.layout import Reading, Source, key
from tradewake.ingest.load import create_tables
from tradewake.ingest.reader.forms import open_file
from tradewake.ingest.reader.frames import LongSheet
from tradewake.ingest.reader.sheet import Context, Sheet
from tradewake.ingest.recognise import LacksColumns, nearest, readings, recognise
from tradewake.ingest.rows import load_rows
from tradewake.ingest.sources import SOURCES
from tradewake.settings import Settings, read_settings
from tradewake.settings.extracts import Extract

ROWS_SHOWN = 5


def inspect(path: Path, source_name: str | None = None) -> None:
    """Inside a study, the file's folder gives its source and the study's settings apply."""
    study = next(
        (
            Study(p.parent)
            for p in path.absolute().parents
            if p.name == "extracts" and Study(p.parent).settings.exists()
        ),
        None,
    )
    settings = read_settings(study.settings) if study else Settings()
    check_blocks(settings)
    name = path.absolute().relative_to(study.extracts).as_posix() if study else path.name
    if source_name is not None and source_name not in SOURCES:
        raise TradewakeError(
            f"There is no source `{source_name}`.{did_you_mean(source_name, SOURCES)} There are: {', '.join(SOURCES)}."
        )
    folders = [name.split("/")[0] if study else path.absolute().parent.name]
    source = next((SOURCES[n.lower()] for n in [source_name or "", *folders] if n.lower() in SOURCES), None)
    if study:
        study.work.mkdir(exist_ok=True)
    # On Windows an archive that an error left open cannot be removed, and that must not hide the error.
    folder = tempfile.TemporaryDirectory(dir=study.work if study else None, ignore_cleanup_errors=True)
    with folder as scratch, closing(connect()) as connection:
        connection.execute("set temp_directory = ?", [str(Path(scratch, "spill"))])
        values.install(connection)
        create_tables(connection, "raw")
        extract = extract_for(settings, source, name) if source else Extract(source="")
        context = Context(connection, Path(scratch), extract, settings.limits, settings)
        source = source or _guess_source(_first_sheets(context, name, path))
        file_id = 0
        try:
            for file_id, (reading, notes) in enumerate(readings(context, source, name, path), 1):
                _show_reading(source, reading, path)
                loaded = load_rows(reading, "raw", file_id, settings.reject_share)
                _show_rows(reading, file_id, loaded.rows)
                terminal.warn(notes + loaded.notes)
        except LacksColumns:
            if file_id:  # a later member of an archive
                raise
            _show_unrecognised(source, _first_sheets(context, name, path), path)
            return
        if not file_id:
            terminal.say(
                f"{name} holds no {source.name} data. By its name it is a note or a code list, so builds pass it over."
            )


def _first_sheets(context: Context, name: str, path: Path) -> list[Sheet]:
    return next(open_file(context, name, path, is_data), [])


def _guess_source(sheets: list[Sheet]) -> Source:
    """The source whose layout uses most of the columns; failing that, the one whose plain layout lacks least."""

    def fit(source: Source) -> tuple[int, int, bool]:
        used = [len(set(found.columns.values())) for sheet in sheets if (found := recognise(source, sheet))]
        miss = nearest(source, sheets)
        matched = len(miss[3].required.split()) - len(miss[4]) if miss else 0
        return max(used, default=0), matched, source.name != "amadeus"  # whose plain layout is that of `firms`

    return max(SOURCES.values(), key=fit)


def _show_reading(source: Source, reading: Reading, path: Path) -> None:
    terminal.say(reading.sheet.label, style="bold")
    terminal.say(f"Source: {source.name}\nLayout: {reading.layout}\nForm: {reading.sheet.form}\n")
    columns = {}
    if not isinstance(reading.sheet, LongSheet):
        columns = {ours: reading.header[i] for ours, i in reading.columns.items() if ours not in source.verbatim}
        terminal.table(["ours", "theirs"], columns.items())
        unused = [
            name
            for i, name in enumerate(reading.header)
            if i not in reading.columns.values() and key(name).strip("0123456789")
        ]
        terminal.say(f"Not loaded: {', '.join(unused)}\n" if unused else "")
    _show_block(source, path, reading.sheet, columns if reading.layout == "plain" else {})


def _show_rows(reading: Reading, file_id: int, rows: int) -> None:
    query = f"select * exclude (file_id) from raw.{reading.table.name} where file_id = {file_id} limit {ROWS_SHOWN}"
    first = reading.sheet.context.connection.sql(query).pl()
    first = first.select(
        column for column in first if column.is_not_null().any() and (column.name != "is_dropped" or column.any())
    )
    terminal.say(f"{rows:,} rows. The first, as they would be stored:")
    terminal.table(first.columns, first.rows(), exact=True)
    terminal.say()


def _show_unrecognised(source: Source, sheets: list[Sheet], path: Path) -> None:
    if (miss := nearest(source, sheets)) is None:
        return
    sheet, start, header, layout, lacking = miss
    terminal.say(sheet.label, style="bold")
    terminal.say(f"Source: {source.name} (choose another with --source)\nLayout: not recognised\nForm: {sheet.form}\n")
    shown = header[:20]
    terminal.table(shown, [[*row, *[""] * len(shown)][: len(shown)] for row in sheet.head[start : start + ROWS_SHOWN]])
    names = {key(name): name for name in header}
    columns = {}
    if source.name == "firm_to_firm" and "value" not in names:  # tax is second best to a value under another name
        lacking = [*lacking, "value"]
    for ours in (group.split("|")[0] for group in lacking):
        near = get_close_matches(key(ours), names, n=1, cutoff=0.75)
        columns[ours] = names[near[0]] if near else "?"
    terminal.say(
        f"\nThe plain layout needs {layout.required.replace(' ', ', ').replace('|', ' or ')}. "
        "Fill in each ?, and check the rest."
    )
    _show_block(source, path, sheet, columns)


def _show_block(source: Source, path: Path, sheet: Sheet, columns: dict[str, str]) -> None:
    def quoted(text: str) -> str:
        return json.dumps(text, ensure_ascii=False)

    lines = ["[[extract]]", f"source = {quoted(source.name)}", f"files = {quoted(path.name)}"]
    if columns:
        lines.append(f"columns = {{ {', '.join(f'{ours} = {quoted(theirs)}' for ours, theirs in columns.items())} }}")
    if sheet.guessed_encoding:
        lines.append(f"encoding = {quoted(sheet.guessed_encoding)}")
    terminal.say("\n".join(lines) + "\n")
