"""One table in one file, as `raw.files` records it."""

from collections.abc import Sequence
from dataclasses import dataclass

from tradewake.core.sql import Connection, identifier
from tradewake.ingest.kept import TYPES, kept_column
from tradewake.ingest.layout import Reading
from tradewake.ingest.periods import Periods
from tradewake.ingest.sources import RAW_TABLES
from tradewake.ingest.sums import whole_of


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

    def describe(self, reading: Reading) -> None:
        self.source, self.part, self.layout = reading.table.name, reading.sheet.label, reading.layout
        names = [*sorted(reading.columns, key=reading.columns.__getitem__), *reading.constants]
        names += ["year" if name == "date" else name for name in reading.sheet.context.extract.constants]
        filled = dict.fromkeys(whole_of(name) for name in names if name in reading.table.fields)
        if self.source == "tables" or any(map(kept_column, filled)):
            self.table_name = reading.constants.get("table_name", f"{self.source}_rows")
            self.stored_columns = "\n".join(filled)

    @property
    def values(self) -> str:
        """The columns of its raw table that can hold what the file did, as SQL."""
        names = [*RAW_TABLES[self.source].fields, *filter(kept_column, self.stored_columns.splitlines()), "period"]
        return ", ".join(map(identifier, names))

    def make_room(self, connection: Connection, schema: str) -> None:
        """Adds the columns that it keeps to its raw table."""
        for kept in filter(None, map(kept_column, self.stored_columns.splitlines())):
            connection.execute(
                f"alter table {schema}.{self.source} "
                f"add column if not exists {identifier(kept.stored)} {TYPES[kept.type].sql_type}"
            )


def periods_of(connection: Connection, schema: str, parts: Sequence[Part], table: str) -> Periods:
    counted = (part for part in parts if part.source == table and part.rows_loaded and not part.copy_of)
    return Periods(connection, schema, table, {part.file_id: part.part for part in counted})
