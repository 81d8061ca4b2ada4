"""The same rows under a second name, in whatever form, count once. The ledger shows them."""

from collections.abc import Collection, Sequence
from functools import cache
from itertools import combinations
from pathlib import PurePosixPath

from tradewake.core.sql import Connection, scalar
from tradewake.ingest.parts import Part, periods_of

FEWEST_ROWS_OF_A_COPY = 10  # smaller files can be equal by chance


def _stem(part: Part) -> str:
    return PurePosixPath(part.part).name.split(".")[0]


def mark_copies(connection: Connection, schema: str, parts: Sequence[Part], dropping: Collection[str]) -> list[str]:
    """Sets `copy_of`, and returns warnings. Of two copies, one whose file is among those `dropping` rows stands."""

    @cache
    def digest(file_id: int) -> object:
        part = parts[file_id - 1]
        return scalar(
            connection, f"select sum(hash({part.values})) from {schema}.{part.source} where file_id = {file_id}"
        )

    loaded = sorted((part for part in parts if part.rows_loaded), key=lambda part: part.file not in dropping)
    warnings = []
    for first, second in combinations(loaded, 2):
        is_alike = (first.source, first.rows_loaded) == (second.source, second.rows_loaded)
        if first.copy_of or second.copy_of or not is_alike or digest(first.file_id) != digest(second.file_id):
            continue
        if periods_of(connection, schema, parts, first.source).differ(first.file_id, second.file_id):
            outcome = "but names another period. Both count"
        elif (
            first.rows_loaded >= FEWEST_ROWS_OF_A_COPY or first.sha256 == second.sha256 or _stem(first) == _stem(second)
        ):
            second.copy_of, outcome = first.file_id, "and counts once"
        else:
            outcome = "but is too small to be sure of a copy, so both count"
        warnings.append(f"{second.part}: it has the same rows as {first.part}, {outcome}.")
    return warnings
