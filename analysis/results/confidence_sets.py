"""How a row of `estimates.csv` holds a confidence set that may be unbounded, or two rays."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

# Two rays are the whole line in `conf_low` and `conf_high`, less the values between these. A script that knows nothing
# of them thus never claims too much. The columns are there only where some row needs them.
GAP = dict.fromkeys(["gap_low", "gap_high"], pl.Float64)
Pieces = Sequence[tuple[float, float]]


def as_columns(pieces: Pieces) -> dict[str, float]:
    ends = {"conf_low": pieces[0][0], "conf_high": pieces[-1][1]}
    return ends if len(pieces) == 1 else ends | {"gap_low": pieces[0][1], "gap_high": pieces[1][0]}


def pieces_of(row: Mapping[str, Any]) -> Pieces:
    """None at all where the ends are unknown or withheld."""
    low, high = row.get("conf_low"), row.get("conf_high")
    if low is None or high is None or not low <= high:
        return []
    return [(low, high)] if row.get("gap_low") is None else [(low, row["gap_low"]), (row["gap_high"], high)]


def gap_columns(rows: pl.DataFrame) -> list[str]:
    """Those that these rows use."""
    return [name for name in GAP if name in rows.columns and rows[name].count()]
