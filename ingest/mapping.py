"""Makes a block's `columns`, `drop` and `keep` hold in any layout, by the file's own names for its columns."""

from collections.abc import Sequence
from dataclasses import replace

from tradewake.core.errors import did_you_mean
from tradewake.core.sql import scalar
from tradewake.ingest.kept import sql_name, with_kept
from tradewake.ingest.layout import LacksColumns, Reading, find_header, key, position
from tradewake.ingest.reader.frames import LongSheet
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sums import whole_of


def with_columns(reading: Reading) -> Reading:
    """Raises `LacksColumns` if the layout cannot take the mapping, so that a later layout may."""
    if reading.is_mapped:
        return reading
    for name, theirs in reading.sheet.context.extract.columns.items():
        ours = "year" if name == "date" else name
        if whole_of(ours) not in reading.table.fields or _is_spread(reading, whole_of(ours)):
            raise _misfit(reading, f"which has no one column for `{whole_of(name)}`. Take that out of")
        reading, at = located(reading, theirs)
        if at is None:
            raise _misfit(reading, f"and there is no column `{theirs}`. Correct")
        constants = {field: value for field, value in reading.constants.items() if field != ours}
        reading = replace(reading, columns={**reading.columns, ours: at}, constants=constants)
    return reading


def with_drop(reading: Reading) -> Reading:
    """In a sheet that was made long, our name for a field serves too, as `year` does where the years were columns."""
    if reading.drop_columns:
        return reading
    found, ours = {}, reading.header
    for name in reading.sheet.context.extract.drop:
        reading, at = located(reading, name)
        found[name] = [i for i in dict.fromkeys([at, position(reading.sheet, ours, name)]) if i is not None]
        if not found[name]:
            sheet = as_saved(reading.sheet)
            cells = [cell for row in sheet.head[:10] for cell in row] if sheet is not reading.sheet else ours
            raise no_column_to_drop(sheet, cells, name)
    return replace(reading, drop_columns=found)


def with_keep(reading: Reading) -> Reading:
    """The columns that `keep` names. A file that lacks one is refused, so that a misspelt name is seen."""
    columns = {}
    for name in reading.sheet.context.extract.keep:
        reading, at = located(reading, name)
        if at is None:
            raise _misfit(reading, f"and there is no column `{name}` to keep. Correct")
        columns[sql_name(name)] = at
    return with_kept(reading, columns) if columns else reading


def no_column_to_drop(sheet: Sheet, header: Sequence[str], name: str) -> Exception:
    return sheet.error(
        f"`drop` names the column `{name}`, which it does not have.{did_you_mean(name, header)} "
        "Correct the [[extract]] block."
    )


def _misfit(reading: Reading, fault: str) -> LacksColumns:
    text = f"it is in the layout '{reading.layout}', {fault} the [[extract]] block, or narrow the block's `files`."
    return LacksColumns(str(reading.sheet.error(text)))


def as_saved(sheet: Sheet) -> Sheet:
    return as_saved(sheet.wide) if isinstance(sheet, LongSheet) else sheet


def _is_spread(reading: Reading, ours: str) -> bool:
    """Does the field come from many columns of a line, as the years and values of a wide table do?"""
    if not isinstance(reading.sheet, LongSheet) or ours not in reading.columns:
        return False
    rows, cell = reading.sheet.rows(reading.start).query, f"c{reading.columns[ours]}"
    query = f"select 1 from ({rows}) group by line having count(distinct {cell}) > 1 limit 1"
    return bool(scalar(reading.sheet.context.connection, query))


def located(reading: Reading, name: str) -> tuple[Reading, int | None]:
    """Where the file's column stands. A sheet that was made long gets it from the line that each row came from."""
    long = reading.sheet
    if not isinstance(long, LongSheet):
        return reading, position(long, reading.header, name)
    saved = as_saved(long)
    found = find_header(saved, lambda header: key(name) in map(key, header))
    if found is None:
        return reading, None
    start, header = found
    source, at = position(saved, header, name), len(reading.header)
    lines = saved.rows(start).query
    has = saved.context.connection.sql(lines).columns
    cells = ", ".join(f"saved.{letter}{source} as {letter}{at}" for letter in "cl" if f"{letter}{source}" in has)
    wider = long.with_query(
        f"select long.* exclude (place), {cells} from (select *, row_number() over () as place from ({long.query})) "
        f"as long left join ({lines}) as saved using (line) order by place",
        [*reading.header, name],
    )
    if source is not None and source in saved.labels:
        wider.labels = {**long.labels, at: saved.labels[source]}
    return replace(reading, sheet=wider, header=wider.names), at
