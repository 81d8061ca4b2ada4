"""`tradewake inspect`: how a file would be read, by the same code that a build uses."""

import json
import tempfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from tradewake.core import terminal
from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.ingest import values
from tradewake.ingest.blocks import check_blocks
from tradewake.ingest.extracts import blocks_for, is_data
from tradewake.ingest.kept import users_name
from tradewake.ingest.labels import UndecidedLabels
from tradewake.ingest.layout import LacksColumns, Reading, Source, key
from tradewake.ingest.load import create_tables
from tradewake.ingest.parts import Part
from tradewake.ingest.reader.forms import open_file
from tradewake.ingest.reader.frames import LongSheet
from tradewake.ingest.reader.sheet import Context, Sheet
from tradewake.ingest.recognise import readings, recognise
from tradewake.ingest.remarks import looks_like, not_loaded
from tradewake.ingest.rows import load_rows
from tradewake.ingest.sources import SOURCES
from tradewake.ingest.unrecognised import nearest
from tradewake.ingest.wide import templates_of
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
        blocks = blocks_for(settings, source, name) if source else [Extract(source="")]
        context = Context(connection, Path(scratch), blocks[0], settings.limits, settings)
        source = source or _guess_source(_first_sheets(context, name, path))
        file_id = 0
        try:
            for file_id, (reading, notes) in enumerate(readings(context, source, name, path, blocks), 1):
                _show_reading(source, reading, path, blocks)
                part = Part(file_id, source.name, name, name, "", "")
                part.describe(reading)
                part.make_room(connection, "raw")
                loaded = load_rows(reading, "raw", file_id, settings.reject_share)
                _show_rows(reading, file_id, loaded.rows)
                terminal.warn(notes + loaded.notes)
        except LacksColumns as error:
            if file_id:  # a later member of an archive
                raise
            _show_unrecognised(source, _first_sheets(context, name, path), path)
            terminal.warn([f"A build would stop at {error}"], stderr=True)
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
        try:
            used = [len(set(found.columns.values())) for sheet in sheets if (found := recognise(source, sheet))]
        except UndecidedLabels:  # which a reading for the right source will say, if it is so there
            used = []
        except LacksColumns:  # the publisher's layout, less a column
            used = [max(len(sheet.head[0]) for sheet in sheets if sheet.head)]
        miss = nearest(source, sheets)
        is_first = source.name != "amadeus"  # whose plain layout is that of `firms`
        return max(used, default=0), miss.matched if miss else 0, is_first

    best = max((source for source in SOURCES.values() if not source.is_open), key=fit)
    return best if any(fit(best)[:2]) else SOURCES["tables"]


def _show_reading(source: Source, reading: Reading, path: Path, blocks: list[Extract]) -> None:
    terminal.say(reading.sheet.label, style="bold")
    terminal.say(f"Source: {source.name}\nLayout: {reading.layout}\nForm: {reading.sheet.form}\n")
    columns = {}
    if not isinstance(reading.sheet, LongSheet):
        columns = {ours: reading.header[i] for ours, i in reading.columns.items() if ours not in source.verbatim}
        terminal.table(["ours", "theirs"], [(users_name(ours), theirs) for ours, theirs in columns.items()])
    if unused := not_loaded(reading):
        terminal.say(f"Not loaded: {', '.join(' '.join(name.split()) for name in unused)}")
    terminal.say()
    if not any(block.sums or templates_of(block) for block in blocks):  # or the user's own says more
        _show_block(source, path, reading.sheet, columns if reading.layout == "plain" else {})


def _show_rows(reading: Reading, file_id: int, rows: int) -> None:
    query = (
        f"select * exclude (file_id, period) from raw.{reading.table.name} where file_id = {file_id} limit {ROWS_SHOWN}"
    )
    first = reading.sheet.context.connection.sql(query).pl()
    first = first.select(
        column for column in first if column.is_not_null().any() and (column.name != "is_dropped" or column.any())
    )
    terminal.say(f"{rows:,} rows. The first, as they would be stored:")
    terminal.table(list(map(users_name, first.columns)), first.rows(), exact=True)
    terminal.say()


def _show_unrecognised(source: Source, sheets: list[Sheet], path: Path) -> None:
    if (miss := nearest(source, sheets)) is None:
        return
    sheet, layout, lacking = miss.sheet, miss.layout, miss.lacking
    terminal.say(sheet.label, style="bold")
    terminal.say(f"Source: {source.name} (choose another with --source)\nLayout: not recognised\nForm: {sheet.form}\n")
    rows = sheet.head[miss.start : miss.start + ROWS_SHOWN]
    shown = miss.header[:20] or [f"({i + 1})" for i in range(min(20, len(rows[0])))]
    terminal.table(shown, [[*row, *[""] * len(shown)][: len(shown)] for row in rows])
    if source.name == "firm_to_firm" and "value" not in map(key, miss.header):  # tax is second best to a value
        lacking = [*lacking, "value"]
    wanted = [group.split("|")[0] for group in lacking]
    guesses = {looks_like(name, wanted): name for name in reversed(miss.header)}
    columns = {ours: guesses.get(ours, "?") for ours in wanted}
    terminal.say(
        f"\nThe plain layout needs {layout.required.replace(' ', ', ').replace('|', ' or ')}. "
        "Fill in each ?, and check the rest."
    )
    _show_block(source, path, sheet, columns if miss.header else {}, [] if miss.header else ["?"] * len(rows[0]))


def _show_block(source: Source, path: Path, sheet: Sheet, columns: dict[str, str], header: Sequence[str] = ()) -> None:
    def quoted(text: str) -> str:
        return json.dumps(text, ensure_ascii=False)

    lines = ["[[extract]]", f"source = {quoted(source.name)}", f"files = {quoted(path.name)}"]
    if columns:
        lines.append(f"columns = {{ {', '.join(f'{ours} = {quoted(theirs)}' for ours, theirs in columns.items())} }}")
    if header:
        lines.append(f"header = [{', '.join(map(quoted, header))}]")
    if sheet.guessed_encoding:
        lines.append(f"encoding = {quoted(sheet.guessed_encoding)}")
    terminal.say("\n".join(lines) + "\n")
