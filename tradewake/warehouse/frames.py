"""A user's query as a frame."""

from collections.abc import Mapping, Sequence

import polars as pl

from tradewake.core.sql import Connection

Parameters = Sequence[object] | Mapping[str, object] | None  # a list for each `?`, or a dict for each `$name`


def query_frame(warehouse: Connection, query: str, parameters: Parameters = None) -> pl.DataFrame:
    found = warehouse.sql(query, params=parameters)
    return pl.DataFrame() if found is None else pl.DataFrame([_plain(column) for column in found.pl()])


def _plain(column: pl.Series) -> pl.Series:
    """A sum of integers arrives as a decimal, and polars would round its ratios to whole numbers."""
    if not isinstance(column.dtype, pl.Decimal):
        return column
    if column.dtype.scale:
        return column.cast(pl.Float64)
    whole = column.cast(pl.Int64, strict=False)
    return whole if whole.null_count() == column.null_count() else column.cast(pl.Int128)
