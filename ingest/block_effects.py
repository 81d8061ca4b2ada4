"""What a block did to its files' rows. A mistyped word would otherwise leave voided rows in, or an amount unscaled."""

from collections.abc import Sequence

from tradewake.core.sql import Connection, scalar
from tradewake.ingest.sources import RAW_TABLES
from tradewake.settings.extracts import Extract


def about_effects(block: Extract, connection: Connection, schema: str, parts: Sequence[tuple[str, int]]) -> list[str]:
    """`parts` are the raw table and the `file_id` of each table that the block applied to."""

    def count(name: str, test: str, most: int | str = "all") -> int:
        selections = (
            f'from {schema}.{table} where file_id = {file_id} and "{name}" {test} limit {most}'
            for table, file_id in parts
            if name in (*RAW_TABLES[table].fields, "is_dropped")
        )
        return sum(scalar(connection, f"select count(*) from ({rows})") for rows in selections)

    notes = []
    if block.drop and not count("is_dropped", "", 1):
        notes.append("`drop` matches no row. Check its words, and the `encoding`.")
    fields = {name for table, _ in parts for name in RAW_TABLES[table].fields}
    notes += [
        f"`{setting}` has `{name}`, which is empty in all its files. Name the column under `columns`."
        for setting in ("scale", "values")
        for name in getattr(block, setting)
        if name in fields and not count(name, "is not null", 1)
    ]
    notes += [
        f"{rows:,} rows have no `{name}`, because a part of its sum is missing. Set `missing_in_sums` to "
        '"zero" if a blank means nothing to add, or else to "missing".'
        for name in block.sums
        if block.missing_in_sums is None and (rows := count(name, "is null and not is_dropped"))
    ]
    return notes
