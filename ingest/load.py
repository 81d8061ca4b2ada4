"""Loads a study's extracts into the `raw` schema of a new warehouse."""

import hashlib
import shutil
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

import duckdb

from tradewake.core import countries, encoding
from tradewake.core.errors import TradewakeError
from tradewake.core.files import retry_while_locked
from tradewake.core.paths import CODE_LISTS
from tradewake.core.sql import Connection, identifier, plain_text
from tradewake.ingest import values
from tradewake.ingest.block_effects import about_effects
from tradewake.ingest.copies import mark_copies
from tradewake.ingest.extracts import ExtractFile
from tradewake.ingest.own_tables import create_views
from tradewake.ingest.parts import Part, periods_of
from tradewake.ingest.reader.sheet import Context
from tradewake.ingest.recognise import readings
from tradewake.ingest.rows import load_rows
from tradewake.ingest.sources import RAW_TABLES
from tradewake.settings import Settings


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
        dropping = {file.name for file in files if any(block.drop for block in file.blocks)}
        warnings += mark_copies(self.connection, self.schema, self.parts, dropping) + self._about_blocks(files)
        warnings += create_views(self.connection, self.schema, self.parts)
        for table in dict.fromkeys(part.source for part in self.parts if part.rows_loaded):
            warnings += periods_of(self.connection, self.schema, self.parts, table).check()
        if self.parts:
            rows = [list(asdict(part).values()) for part in self.parts]
            self.connection.executemany(
                f"insert into {self.schema}.files values ({', '.join('?' * len(rows[0]))})", rows
            )
        return warnings

    def _add(self, part: Part) -> Part:
        self.parts.append(replace(part, file_id=len(self.parts) + 1, copy_of=None))
        return self.parts[-1]

    def _copy(self, blank: Part) -> bool:
        if self.previous is None:
            return False
        query = f"from {self.previous}.files where fingerprint = ? order by file_id"
        earlier = [Part(*row) for row in self.connection.execute(query, [blank.fingerprint]).fetchall()]
        for old in earlier:
            new = self._add(old)
            new.make_room(self.connection, self.schema)
            for table, names in ((old.source, f"{old.values}, is_dropped"), ("rejects", '"line", "reason"')):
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
                part = self._add(blank)
                part.describe(reading)
                part.make_room(self.connection, self.schema)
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

    def _about_blocks(self, files: Sequence[ExtractFile]) -> list[str]:
        warnings = []
        for number, block in enumerate(self.settings.extract, 1):
            names = {file.name for file in files if any(block is used for used in file.blocks)}
            parts = [(part.source, part.file_id) for part in self.parts if part.file in names and part.rows_loaded]
            notes = about_effects(block, self.connection, self.schema, parts)
            notes = notes if names else [f"no file in extracts/{block.source} matches its `files`."]
            warnings += [f"[[extract]] block {number}: {note}" for note in notes]
        return warnings
