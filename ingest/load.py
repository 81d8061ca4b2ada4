"""Loads a study's extracts into the `raw` schema of a new warehouse."""

import hashlib
import shutil
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from itertools import combinations
from pathlib import Path, PurePosixPath

import duckdb

from tradewake.core import countries, encoding
from tradewake.core.errors import TradewakeError
from tradewake.core.files import retry_while_locked
from tradewake.core.paths import CODE_LISTS
from tradewake.core.sql import Connection, identifier, plain_text, scalar
from tradewake.ingest import values
from tradewake.ingest.block_effects import about_effects
from tradewake.ingest.extracts import ExtractFile
from tradewake.ingest.kept import TYPES, kept_column
from tradewake.ingest.layout import Reading
from tradewake.ingest.own_tables import Piece, create_views
from tradewake.ingest.periods import Periods
from tradewake.ingest.reader.sheet import Context
from tradewake.ingest.recognise import readings
from tradewake.ingest.rows import load_rows
from tradewake.ingest.sources import RAW_TABLES
from tradewake.ingest.sums import whole_of
from tradewake.settings import Settings

FEWEST_ROWS_OF_A_COPY = 10  # smaller files can be equal by chance


@dataclass
class Part:
    """A row of `raw.files`: one table in one file. A workbook or an archive may hold several."""

    file_id: int
    source: str
    file: str
    part: str
    sha256: str
    fingerprint: str  # of everything that decides how it is read
    layout: str = "passed over"
    form: str = ""
    rows_loaded: int = 0
    rows_rejected: int = 0
    rows_skipped: int = 0
    copy_of: int | None = None
    notes: str = ""
    table_name: str = ""  # of the view in `tables` that shows its rows
    stored_columns: str = ""  # with such a view, those of the raw table that it fills, a line each


def create_tables(connection: Connection, schema: str) -> None:
    """Every source's table exists, if empty, so that every source is optional."""
    columns = ", ".join(
        f"{identifier(name)} {'varchar' if kind is str else 'bigint'}" for name, kind in Part.__annotations__.items()
    )
    connection.execute(f"""
        create schema {schema};
        create table {schema}.files ({columns});
        create table {schema}.rejects (file_id integer, line bigint, reason varchar)""")
    added = "period varchar, is_dropped boolean"
    for table in RAW_TABLES.values():
        fields = ", ".join(f'"{name}" {kind.sql_type}' for name, kind in table.fields.items())
        connection.execute(f"create table {schema}.{table.name} (file_id integer, {fields}, {added})")


@cache
def _reader_digest() -> str:
    code = [
        *sorted(Path(__file__).parent.rglob("*.py")),
        *(Path(str(module.__file__)) for module in (countries, encoding)),
        Path(values.__file__).with_suffix(".sql"),
        *sorted(CODE_LISTS.glob("*.csv")),
    ]
    return hashlib.sha256(b"".join(path.read_bytes() for path in code)).hexdigest()


def fingerprint(file: ExtractFile, settings: Settings) -> str:
    facts = (
        file.name,
        file.sha256,
        file.blocks,
        settings.limits,
        settings.reject_share,
        settings.ignore,
        settings.normalise_ids,
        settings.industry_codes,
        _reader_digest(),
    )
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _name_view(part: Part, reading: Reading) -> None:
    names = [*sorted(reading.columns, key=reading.columns.__getitem__), *reading.constants]
    names += ["year" if name == "date" else name for name in reading.sheet.context.extract.constants]
    filled = dict.fromkeys(whole_of(name) for name in names if name in reading.table.fields)
    if part.source == "tables" or any(map(kept_column, filled)):
        part.table_name = reading.constants.get("table_name", f"{part.source}_rows")
        part.stored_columns = "\n".join(filled)


def _stored(part: Part) -> str:
    """The columns of its raw table that a part can have filled, as SQL."""
    names = [*RAW_TABLES[part.source].fields, *filter(kept_column, part.stored_columns.splitlines())]
    return ", ".join(map(identifier, [*names, "period", "is_dropped"]))


class Loader:
    """Fills `schema`. Unchanged files are copied from `previous`, the last warehouse's raw schema."""

    def __init__(
        self, connection: Connection, schema: str, previous: str | None, settings: Settings, scratch: Path
    ) -> None:
        self.connection, self.schema, self.previous = connection, schema, previous
        self.settings, self.scratch = settings, scratch
        self.parts: list[Part] = []
        values.install(connection)
        create_tables(connection, schema)

    def load(self, files: Sequence[ExtractFile], progress: Callable[[str], None]) -> list[str]:
        """Load the files, and return what the user should be warned of."""
        for number, file in enumerate(files, 1):
            blank = Part(0, file.source.name, file.name, file.name, file.sha256, fingerprint(file, self.settings))
            if file.is_data and self._copy(blank):
                progress(f"Unchanged {file.name} ({number} of {len(files)})")
            elif file.is_data:
                progress(f"Reading {file.name} ({number} of {len(files)})")
                self._parse(file, blank)
            if not self.parts or self.parts[-1].file != file.name:
                self._add(blank)  # passed over
        warnings = [f"{part.part}: {note}" for part in self.parts for note in part.notes.splitlines()]
        warnings += self._mark_copies(files) + self._about_blocks(files)
        warnings += create_views(self.connection, self.schema, self._pieces())
        for table in dict.fromkeys(part.source for part in self.parts if part.rows_loaded):
            warnings += self._periods(table).check()
        if self.parts:
            rows = [list(asdict(part).values()) for part in self.parts]
            self.connection.executemany(
                f"insert into {self.schema}.files values ({', '.join('?' * len(rows[0]))})", rows
            )
        return warnings

    def _add(self, part: Part) -> Part:
        self.parts.append(replace(part, file_id=len(self.parts) + 1, copy_of=None))
        return self.parts[-1]

    def _make_room(self, part: Part) -> None:
        for kept in filter(None, map(kept_column, part.stored_columns.splitlines())):
            self.connection.execute(
                f"alter table {self.schema}.{part.source} "
                f"add column if not exists {identifier(kept.stored)} {TYPES[kept.type].sql_type}"
            )

    def _pieces(self) -> dict[str, list[Piece]]:
        """By view. That of a source with kept columns shows all its files, for the others have nulls there."""
        views = {part.source: part.table_name for part in self.parts if part.table_name and part.source != "tables"}
        pieces: dict[str, list[Piece]] = {}
        for part in self.parts:
            if (name := views.get(part.source, part.table_name)) and not part.copy_of:
                piece = Piece(part.file_id, part.part, part.source, part.stored_columns.splitlines())
                if pieces.setdefault(name, [piece])[0].raw_table != part.source:
                    raise TradewakeError(
                        f"`{name}` is the name of a source's rows with kept columns. Rename the table."
                    )
                pieces[name] += [piece] if pieces[name][0] is not piece else []
        return pieces

    def _copy(self, blank: Part) -> bool:
        if self.previous is None:
            return False
        query = f"from {self.previous}.files where fingerprint = ? order by file_id"
        earlier = [Part(*row) for row in self.connection.execute(query, [blank.fingerprint]).fetchall()]
        for old in earlier:
            new = self._add(old)
            self._make_room(new)
            for table, names in ((old.source, _stored(old)), ("rejects", '"line", "reason"')):
                with plain_text(self.connection, RAW_TABLES[old.source].has_many_ids):
                    self.connection.execute(
                        f"insert into {self.schema}.{table} by name select {new.file_id} as file_id, {names} "
                        f"from {self.previous}.{table} where file_id = {old.file_id}"
                    )
        return bool(earlier)

    def _parse(self, file: ExtractFile, blank: Part) -> None:
        self.scratch.mkdir()
        context = Context(self.connection, self.scratch, file.blocks[0], self.settings.limits, self.settings)
        try:
            for reading, notes in readings(
                context, file.source, file.name, file.path, file.blocks, self.settings.ignore
            ):
                part = self._add(
                    replace(blank, source=reading.table.name, part=reading.sheet.label, layout=reading.layout)
                )
                _name_view(part, reading)
                self._make_room(part)
                loaded = load_rows(reading, self.schema, part.file_id, self.settings.reject_share)
                part.form = reading.sheet.form
                part.rows_loaded, part.rows_rejected, part.rows_skipped = loaded.rows, loaded.rejected, loaded.skipped
                part.rows_skipped += reading.skipped
                part.notes = "\n".join(
                    [*notes, *loaded.notes, *([] if loaded.rows else ["it has a header but no rows."])]
                )
        except (duckdb.InvalidInputException, duckdb.ConversionException) as error:
            raise TradewakeError(
                f"{file.name}: it is damaged ({str(error).splitlines()[0]}). Fetch it again."
            ) from None
        context.release()
        retry_while_locked(lambda: shutil.rmtree(self.scratch))

    def _periods(self, table: str) -> Periods:
        parts = (part for part in self.parts if part.source == table and part.rows_loaded and not part.copy_of)
        return Periods(self.connection, self.schema, table, {part.file_id: part.part for part in parts})

    def _mark_copies(self, files: Sequence[ExtractFile]) -> list[str]:
        """The same rows under a second name, in whatever form, count once. The ledger shows them."""

        @cache
        def digest(table: str, file_id: int) -> object:
            fields = _stored(self.parts[file_id - 1]).removesuffix(', "is_dropped"')
            return scalar(
                self.connection, f"select sum(hash({fields})) from {self.schema}.{table} where file_id = {file_id}"
            )

        def stem(part: Part) -> str:
            return PurePosixPath(part.part).name.split(".")[0]

        dropping = {file.name for file in files if any(block.drop for block in file.blocks)}
        loaded = sorted((part for part in self.parts if part.rows_loaded), key=lambda part: part.file not in dropping)
        warnings = []
        for first, second in combinations(loaded, 2):
            if (
                first.copy_of
                or second.copy_of
                or (first.source, first.rows_loaded) != (second.source, second.rows_loaded)
            ):
                continue
            telling = (
                first.rows_loaded >= FEWEST_ROWS_OF_A_COPY
                or first.sha256 == second.sha256
                or stem(first) == stem(second)
            )
            if digest(first.source, first.file_id) != digest(second.source, second.file_id):
                continue
            if self._periods(first.source).differ(first.file_id, second.file_id):
                warnings.append(
                    f"{second.part}: it has the same rows as {first.part}, but names another period. Both count."
                )
                continue
            second.copy_of = first.file_id if telling else None
            outcome = "and counts once" if telling else "but is too small to be sure of a copy, so both count"
            warnings.append(f"{second.part}: it has the same rows as {first.part}, {outcome}.")
        return warnings

    def _about_blocks(self, files: Sequence[ExtractFile]) -> list[str]:
        warnings = []
        for number, block in enumerate(self.settings.extract, 1):
            names = {file.name for file in files if any(block is used for used in file.blocks)}
            parts = [(part.source, part.file_id) for part in self.parts if part.file in names and part.rows_loaded]
            notes = about_effects(block, self.connection, self.schema, parts)
            notes = notes if names else [f"no file in extracts/{block.source} matches its `files`."]
            warnings += [f"[[extract]] block {number}: {note}" for note in notes]
        return warnings
